"""Why measured damage differs from the design's."""
