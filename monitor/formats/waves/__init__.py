"""Wave data in the formats of hindcasts, buoys and wave models."""
