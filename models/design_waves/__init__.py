"""Equivalent design waves, and the load cases that they give."""
