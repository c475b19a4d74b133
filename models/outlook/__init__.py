"""Stress, motions and damage in the weather to come."""
