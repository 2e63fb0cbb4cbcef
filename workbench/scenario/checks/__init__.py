"""A scenario's mistakes, and the notes that a sound one gets."""
