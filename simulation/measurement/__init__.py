"""Observing one replication, in memory that does not grow with its length."""
