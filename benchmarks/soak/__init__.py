"""Three nodes on a real PostgreSQL, through one fault after another."""
