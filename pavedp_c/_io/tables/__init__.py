"""Turns files and tables in memory into one kind of `Table`. Knows nothing of pavements."""
