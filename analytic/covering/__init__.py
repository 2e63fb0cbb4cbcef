"""Designs that meet several demands at once, and a limit on the mean lead time.

A design is given as one network for each demand. They have the same machines, and split each type's
work in the same shares, but differ in how much work there is. By Little's law, a limit on lead time
is one more throughput to reach: the parts on the pallets, over that limit.
"""
