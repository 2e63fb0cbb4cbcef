"""TOML and JSON, and the columns of tables."""
