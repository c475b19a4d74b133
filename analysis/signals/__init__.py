"""Statistics, bands and spectra of sampled signals."""
