"""How far a calculated RAO is from measurements, and what that does to its extreme (Sagli 4)."""
