"""A choice of machine types: which to buy, how many, and each one's share of each step."""
