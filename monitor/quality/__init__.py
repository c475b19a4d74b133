"""Checks on each window, their verdicts, and the engineer's rulings. docs/quality.md describes them."""
