"""One printed page for a reader who has no manual: the board, or a vendor."""
