"""Benchmarks whose figures the book publishes. They are not part of the package."""
