"""The plain loop with exponential times, as one would first write it in SimPy and in Ciw.

Each function returns (operations, loops) for a run of the given duration. Neither keeps time
shares or lead times, which our engines do.
"""

import random

import ciw
import simpy


def straightforward_simpy(plant, duration, seed):
    env, rng = simpy.Environment(), random.Random(seed)
    groups = [simpy.Resource(env, group.machines) for group in plant.groups]
    fleet = simpy.Resource(env, plant.transport.vehicles)
    route = [(groups[step.group], 1 / step.mean) for step in plant.parts[0].steps]
    move_rate = 1 / plant.transport.move
    operations = loops = 0

    def pallet():
        nonlocal operations, loops
        while True:
            for group, rate in route:
                with group.request() as machine:
                    yield machine
                    yield env.timeout(rng.expovariate(rate))
                with fleet.request() as vehicle:
                    yield vehicle
                    yield env.timeout(rng.expovariate(move_rate))
                operations += 2
            loops += 1

    for _ in range(plant.pallets):
        env.process(pallet())
    env.run(duration)
    return operations, loops


def ciw_model(plant, duration, seed):
    """The fleet is one more node. Ciw has no closed networks, so all pallets arrive at once."""
    steps, fleet = plant.parts[0].steps, len(plant.groups) + 1
    lap = [node for step in steps for node in (step.group + 1, fleet)]

    class Lap(ciw.routing.NodeRouting):
        def next_node(self, pallet):
            pallet.leg = (getattr(pallet, "leg", 0) + 1) % len(lap)
            return self.simulation.nodes[lap[pallet.leg]]

    means = [*(step.mean for step in steps), plant.transport.move]
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([1e-9, float("inf")]), *[None] * len(steps)],
        batching_distributions=[ciw.dists.Deterministic(plant.pallets)] * fleet,
        service_distributions=[ciw.dists.Exponential(1 / mean) for mean in means],
        number_of_servers=[*(group.machines for group in plant.groups), plant.transport.vehicles],
        routing=ciw.routing.NetworkRouting([Lap() for _ in means]),
    )
    ciw.seed(seed)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(duration)
    counts = [len(pallet.data_records) for pallet in simulation.get_all_individuals()]
    return sum(counts), sum(count // len(lap) for count in counts)
