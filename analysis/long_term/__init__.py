"""Long-term statistics of a Gaussian response, and searches in the space of normal variables."""
