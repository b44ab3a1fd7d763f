"""Everything that is printed, drawn or written for people to read."""
