"""The closed queueing network as compiled arithmetic on arrays. It knows nothing of costs."""
