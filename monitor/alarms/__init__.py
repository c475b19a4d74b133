"""Alarms: what raises them, and their record."""
