"""Stage 1 for machine types whose steps each run whole at one group, with its tools."""
