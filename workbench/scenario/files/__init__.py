"""TOML and JSON, and the tables that they name."""
