"""Measures the solver and the service. Start with `python -m benchmarks --help`."""
