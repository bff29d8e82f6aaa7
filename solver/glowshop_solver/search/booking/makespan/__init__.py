"""Searches for the makespan of two kinds of job shop, which need no diary and are much faster."""
