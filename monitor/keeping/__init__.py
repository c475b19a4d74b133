"""Keeping data for years: retention, backups, exports, and results from ship to shore."""
