"""The mean heading of a moored vessel."""
