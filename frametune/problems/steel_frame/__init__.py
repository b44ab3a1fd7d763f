"""Plane and space steel frames."""
