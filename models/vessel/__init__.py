"""What a vessel file describes."""
