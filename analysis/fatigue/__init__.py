"""Cycle counting, S-N curves and damage."""
