"""The plant, what follows from it without simulating, and the draws that both engines share."""
