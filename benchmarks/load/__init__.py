"""The load benchmark: real nodes and a real PostgreSQL, on loopback."""
