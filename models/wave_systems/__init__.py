"""The climate of wave systems, and fatigue over it (Guédé, Olagnon and Pineau 2009, sections 4 and 6)."""
