"""The built-in optimizers, one to a file."""
