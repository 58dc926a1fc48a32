"""`merge_by`: makes one section of the rows, or pieces, that share a value."""
