"""Timings of real installations. See docs/performance.md."""
