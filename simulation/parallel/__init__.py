"""Where replications run. No result depends on it."""
