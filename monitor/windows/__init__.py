"""Results per sea-state window."""
