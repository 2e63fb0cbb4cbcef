"""Orders as stage 1 sees them: when they come, what they load, and which cannot be on time."""
