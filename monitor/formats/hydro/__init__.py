"""Files for and from hydrodynamic programs: hulls, masses and RAOs."""
