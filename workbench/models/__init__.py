"""From a scenario to the two stages' inputs: a problem for the CQN, a plant for the simulator."""
