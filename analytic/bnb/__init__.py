"""Branch and bound, the default search. docs/bounds.md explains why its bounds hold."""
