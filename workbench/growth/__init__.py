"""What to buy in which year, as demand grows."""
