"""Validates an instance, and compiles it to the flat arrays that the search works on."""
