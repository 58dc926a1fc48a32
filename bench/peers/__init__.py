"""Other ways to solve the same problems, to be timed beside ours."""
