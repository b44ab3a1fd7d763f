"""Plane and space trusses."""
