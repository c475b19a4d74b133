"""Short-term statistics: the largest response in one sea state, from a spectrum or a record."""
