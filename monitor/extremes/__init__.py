"""Extremes and contours from files, as the commands, the dashboard and Python give them."""
