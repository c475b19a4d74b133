"""Unknowns from measurements."""
