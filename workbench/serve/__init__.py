"""`fms serve`: the public functions and the report, on a page in the browser."""
