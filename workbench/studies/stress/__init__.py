"""The stress test: how far each input may be off before a design stops meeting demand."""
