"""Durable runs: stored in SQLite or PostgreSQL, and queued and recovered by DBOS."""
