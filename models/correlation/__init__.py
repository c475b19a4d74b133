"""Prediction of one response statistic from others."""
