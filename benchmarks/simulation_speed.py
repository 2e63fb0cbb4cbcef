"""Operations per CPU second on the plain Example 1 loop, and memory against run length.

python benchmarks/simulation_speed.py
"""

import statistics
import time
import tracemalloc

from simulation_plants import PERIOD, cqn_throughput, printed_design
from simulation_rivals import ciw_model, straightforward_simpy

from simulation import RunLength, replicate

ROUNDS = 7
PLANT = printed_design()


def ours(engine):
    def model(plant, duration, seed):
        (run,) = replicate([(plant, RunLength(0, duration / PERIOD), 0)], seed, engine)
        return run.operations, run.throughput * duration / PERIOD

    return model


MODELS = {  # with the periods of one round, which take each about as long
    "simpy.Resource": (straightforward_simpy, 25),
    "Ciw": (ciw_model, 10),
    "simpy engine": (ours("simpy"), 50),
    "compiled engine": (ours("compiled"), 2500),
}


def speeds():
    """The models take turns, so that a change in the machine's pace hits them all."""
    rates = {name: [] for name in MODELS}
    made = dict.fromkeys(MODELS, 0)
    for model, _ in MODELS.values():
        model(PLANT, PERIOD, 0)
    for seed in range(ROUNDS):
        for name, (model, periods) in MODELS.items():
            began = time.process_time()
            operations, loops = model(PLANT, periods * PERIOD, seed)
            rates[name].append(operations / (time.process_time() - began))
            made[name] += loops / periods / ROUNDS

    print(f"Median of {ROUNDS} rounds. The exact throughput is {cqn_throughput(PLANT):.1f}.")
    print(f"{'':16}{'throughput':>11}{'operations/s':>14}{'x Resource':>12}{'x Ciw':>8}")
    for name, own in rates.items():
        resource, other = (
            statistics.median(a / b for a, b in zip(own, rates[rival], strict=True))
            for rival in ("simpy.Resource", "Ciw")
        )
        print(f"{name:16}{made[name]:11.1f}{statistics.median(own):14,.0f}", end="")
        print(f"{resource:12.2f}{other:8.1f}")


def set_up_time():
    jobs = [(PLANT, RunLength(0, 0.001), number) for number in range(500)]
    began = time.process_time()
    replicate(jobs, 0, "compiled")
    print(f"Set-up of one compiled run: {(time.process_time() - began) / len(jobs) * 1e3:.2f} ms")


def memory():
    for engine, periods in (("simpy", 90), ("compiled", 2000)):
        peaks = []
        for length in (periods, 10 * periods):
            tracemalloc.start()
            replicate([(PLANT, RunLength(0, length), 0)], 0, engine)
            peaks.append(f"{tracemalloc.get_traced_memory()[1] / 1e6:.2f} MB at {length:,} periods")
            tracemalloc.stop()
        print(f"Peak memory of a run, {engine}: {', '.join(peaks)}")


if __name__ == "__main__":
    speeds()
    set_up_time()
    memory()
