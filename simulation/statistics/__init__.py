"""Output analysis: how long and how often to run, and what the runs show together."""
