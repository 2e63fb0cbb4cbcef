"""The replay in the page: from a saved event log to what the template and its script show."""
