"""Plants with a stream of orders whose share on time is known exactly."""

import math

from simulation import Group, Part, Plant, Step, Stream


def machines(count, notice=240.0, parts=20.0):
    """An M/M/c queue: orders in 480 minutes, each 60 minutes of work."""
    part = Part("P", 1, [Step(0, 60)])
    return Plant([Group("M", count)], [part], count, 480, orders=Stream(parts, notice))


def exact_on_time(plant):
    """Erlang's chance of a wait, which is then exponential, as the work after it is."""
    count, offered, notice = plant.pallets, plant.orders.parts / 8, plant.orders.notice / 60
    waiting = offered**count / math.factorial(count) / (1 - offered / count)
    waits = waiting / (waiting + sum(offered**n / math.factorial(n) for n in range(count)))
    spare = count - offered
    late_after_wait = (spare * math.exp(-notice) - math.exp(-spare * notice)) / (spare - 1)
    return 1 - (1 - waits) * math.exp(-notice) - waits * late_after_wait
