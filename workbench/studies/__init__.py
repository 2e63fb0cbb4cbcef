"""The studies behind the commands. Each takes a scenario and returns a `Result`."""
