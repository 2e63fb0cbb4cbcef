"""A design, and the two stages' views of it: a network for the CQN, a plant for the simulator."""
