"""From waves to loads, and from loads to stress."""
