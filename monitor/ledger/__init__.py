"""Damage accounted for hour by hour, against the design."""
