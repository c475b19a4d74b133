"""RAOs from a diffraction calculation."""
