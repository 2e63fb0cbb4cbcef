"""What a cell or a heading says: numbers, durations, stamps and units."""
