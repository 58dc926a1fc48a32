"""What `views` gives to a screen: the report's parts, its work list and its map, one at a time."""
