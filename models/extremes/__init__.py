"""Extreme responses over a climate, and environmental contours."""
