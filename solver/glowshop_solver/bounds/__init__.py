"""Proven costs below which no schedule exists."""
