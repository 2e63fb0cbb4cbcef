"""Queues as circular linked lists, from which any member can leave at once.

A list is known by its head, a node that stands for nothing.
"""

from simulation.kernel.jit import inlined
from simulation.kernel.records import Records


@inlined
def is_empty(links: Records, head: int) -> bool:
    return bool(links[head].next == head)


@inlined
def first(links: Records, head: int) -> int:
    item: int = links[links[head].next].item
    return item


@inlined
def append(links: Records, head: int, node: int) -> None:
    last = links[head].previous
    links[node].previous, links[node].next = last, head
    links[last].next = links[head].previous = node


@inlined
def remove(links: Records, node: int) -> int:
    """Take the node out of its list, if it is in one, and return its item."""
    link = links[node]
    links[link.previous].next, links[link.next].previous = link.next, link.previous
    link.next = link.previous = node
    item: int = link.item
    return item


@inlined
def pop(links: Records, head: int) -> int:
    return remove(links, links[head].next)
