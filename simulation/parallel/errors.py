class ClusterError(RuntimeError):
    """The workers cannot be used. The message says why, and what to do."""
