"""Stage 1 for a plant with weekly hours or crews: an estimate, a bound, and a search on them."""
