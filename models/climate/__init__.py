"""Sea states and wave climates."""
