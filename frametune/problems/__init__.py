"""The built-in kinds of structure."""
