"""Numerics on arrays. No files, network or clock."""
