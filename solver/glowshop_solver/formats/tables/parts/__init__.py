"""From the rows of tables to the parts of an instance."""
