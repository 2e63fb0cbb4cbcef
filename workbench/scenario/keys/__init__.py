"""Every key of a scenario file, each described once, on its field."""
