"""Wave spectra and spreading."""
