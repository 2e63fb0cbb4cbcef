"""Design files, checked against a scenario."""
