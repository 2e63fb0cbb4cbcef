"""What the keys mean together: the shop, with defaults and inheritance applied."""
