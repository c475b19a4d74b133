"""Raw samples, from messages to ordered series."""
