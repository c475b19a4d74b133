"""Where samples and window results are kept."""
