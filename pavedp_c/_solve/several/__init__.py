"""One option a group under several limits: price the limits, then search the doubtful groups."""
