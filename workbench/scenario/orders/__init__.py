"""An order book as it is exported, and the demand that it gives."""
