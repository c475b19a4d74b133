"""A simulated ship and its sensors."""
