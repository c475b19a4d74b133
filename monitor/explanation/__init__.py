"""A data folder's windows as the model calculates them, against what was measured and designed."""
