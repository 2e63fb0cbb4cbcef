"""Orders as each stage sees them: when they come, their peak, and which cannot be on time."""
