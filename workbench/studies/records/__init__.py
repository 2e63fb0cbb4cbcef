"""What a study found, in the keys and sentences of a result."""
