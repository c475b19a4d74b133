"""The ship as a wave buoy: the sea state that explains her responses."""
