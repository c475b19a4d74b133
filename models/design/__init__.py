"""The design fatigue model."""
