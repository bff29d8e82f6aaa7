"""From sheets to tables: which sheet holds what, and which column."""
