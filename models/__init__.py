"""The vessel and its physics."""
