"""Benchmarks, the comparison with other programs, and the figures."""
