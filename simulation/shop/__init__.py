"""The SimPy model: one module for each thing in the shop.

Every pallet is a SimPy process; start reading at `pallet.py`. Machines, vehicles and resources
pass from one pallet to the next at once, and set the alarm of the pallet they take on for the
moment when its work ends. Queueing and being served thus cost one SimPy event together, where
`simpy.Resource` needs three. Only SimPy's public API is used.
"""
