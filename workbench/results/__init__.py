"""What a command returns: the saved format, and its tables. Nothing here computes or draws."""
