"""What a report says. A section is a function from a result to blocks, listed in `contents`."""
