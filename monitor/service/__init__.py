"""The data folder and the work that keeps it current."""
