"""Measured data: reading it, fitting models to it, and ranking models by it."""
