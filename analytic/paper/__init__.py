"""The paper's searches: the exact OPT, and the heuristics H1 and HC."""
