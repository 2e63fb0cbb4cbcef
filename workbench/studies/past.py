"""Proof against the past: a book's real completions, beside those of the simulated shop.

The past is one run of the shop, and its orders are late together, so no test may count them as
independent. If the model is right, though, the past is just one more run among the simulated ones.
Each run gets a score, for its most unusual figure, and by symmetry the past's is among the highest
5 % with a chance of at most 5 %.
"""

import math
from collections.abc import Callable

import numpy as np

import simulation
from analytic.jit import Floats
from simulation.measurement.deliveries import FLOW_TIME, details_of
from simulation.replication import book_length, effort
from workbench.models.orders.arrivals import arrivals_of
from workbench.models.orders.months import months_of
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.delivery import long_time
from workbench.results.phrases import counted, percent, some
from workbench.scenario import Scenario
from workbench.tables.values.durations import SECONDS

ERROR_RATE = 0.05

_SHARE_MATTERS, _TIME_MATTERS = 0.05, 0.1
"""No model is exact. A share may be off by 5 points, and a mean time by a tenth."""

_FEWEST_RUNS, _MOST_RUNS, _EVENTS = 19, 99, 1e7
_DETAILED = 10  # the replications of a seed that are sure to tell of each order
_ROUNDING = 1e-6  # a run's details have single precision


def why_not_compared(scenario: Scenario) -> str:
    """Empty if the book is the one that the shop really had."""
    assert scenario.book and scenario.orders and scenario.orders.book
    if scenario.book.quantity == tuple(scenario.orders.book.quantity):
        return ""
    return "The book is scaled, so the simulation is not compared with its `completed` column."


def simulated_flow_times(
    plant: simulation.Plant, simulator: Simulator, should_stop: Callable[[], bool]
) -> Floats | None:
    """By run and order. None if it is told to stop, or a run locks."""
    assert isinstance(plant.orders, simulation.Book)
    length, settings = book_length(plant, plant.orders), simulator.settings
    wanted = max(min(int(_EVENTS / effort(plant, length)), _MOST_RUNS), _FEWEST_RUNS)
    found: list[Floats] = []
    for batch in range(math.ceil(wanted / _DETAILED)):
        simulator.progress("Comparing with the past", len(found) / wanted)
        jobs = [(plant, length, n) for n in range(min(_DETAILED, wanted - len(found)))]
        seed = settings.seed + batch
        runs = dict(simulator.workers.run(jobs, seed, settings.engine, None, should_stop))
        if len(runs) < len(jobs) or any(run.deadlock for run in runs.values()):
            return None
        deliveries = (runs[at].delivery for at in range(len(jobs)))
        found += [details_of(plant, each)[:, FLOW_TIME] for each in deliveries if each]
    return np.array(found)


def past_record(scenario: Scenario, flow_times: Floats) -> keys.Past:
    assert scenario.book is not None
    orders, months = arrivals_of(scenario), months_of(scenario)
    known = [at for at, done in enumerate(scenario.book.completed) if done is not None]
    real = np.array([scenario.book.completed[at] for at in known], float)
    release, due, due_in = orders.release[known], orders.due[known], months.due_in[known]
    done = release + flow_times[:, known] * (1 - _ROUNDING)
    day = SECONDS["d"] / SECONDS[scenario.time_unit]
    if scenario.book.start and np.allclose(real / day, np.round(real / day), rtol=0):
        done = np.ceil(done / day) * day  # a bare date is the end of its day
    done = np.vstack([real, done])
    sets = {"all": np.full(len(known), True)}
    sets |= {months.names[at]: due_in == at for at in np.unique(due_in)}
    shares, times = (
        np.column_stack([each[:, own].mean(axis=1) for own in sets.values()])
        for each in (done <= due, done - release)
    )
    least = np.append([_SHARE_MATTERS] * len(sets), _TIME_MATTERS * np.median(times, axis=0))
    figures = np.hstack([shares, times])
    found = [*map(_compared, figures.T, unusual(figures, least).tolist())]
    whole, *by_month = (
        keys.PastMonth(month=name, orders=int(own.sum()), on_time=share, flow_time=time)
        for (name, own), share, time in zip(sets.items(), found, found[len(sets) :], strict=False)
    )
    record: keys.Past = {
        "agrees": not any(each["differs"] for each in found),
        "error_rate": ERROR_RATE,
        "runs": len(flow_times),
        "whole": whole,
        "months": by_month,
        "summary": "",
    }
    record["summary"] = _summary(scenario, record)
    return record


def unusual(figures: Floats, least: Floats) -> Floats:
    """Which figures of the first row stand out from the other rows, and by more than the `least`.

    Every row is treated alike until the scores are ranked, which is what makes the rate exact.
    """
    low, middle, high = np.quantile(figures, (0.1, 0.5, 0.9), axis=0)
    usual = np.maximum((high - low) / 2, np.maximum(least, 1e-12))
    scores = abs(figures - middle) / usual
    others = np.sort(scores[1:].max(axis=1))
    return np.asarray(scores[0] > max(others[-int(ERROR_RATE * len(figures) + 1e-9)], 1.0))


def _compared(figures: Floats, differs: bool) -> keys.Compared:
    low, high = np.quantile(figures[1:], (0.05, 0.95)).tolist()
    real, mean = float(figures[0]), float(figures[1:].mean())
    return {"real": real, "simulated": mean, "low": low, "high": high, "differs": differs}


def _summary(scenario: Scenario, past: keys.Past) -> str:
    assert scenario.book is not None
    share, time = past["whole"]["on_time"], past["whole"]["flow_time"]
    real, simulated = (
        long_time(each, scenario.time_unit, scenario.book.start is not None)
        for each in (time["real"], time["simulated"])
    )
    said = (
        f"The simulation {'agrees' if past['agrees'] else 'does NOT agree'} with the past. Of"
        f" {counted(past['whole']['orders'], 'completed order')}, {percent(share['real'], 1)} were"
        f" on time, against {percent(share['simulated'], 1)} simulated. They took {real} from"
        f" release to done, against {simulated}."
    )
    if past["agrees"]:
        return said
    off = [
        m["month"] for m in past["months"] if m["on_time"]["differs"] or m["flow_time"]["differs"]
    ]
    if off and not (share["differs"] or time["differs"]):
        said += f" The difference is in month{'s' if off[1:] else ''} {some(off, 4)}."
    return (
        f"{said} If this design is the shop of that time, check its times, hours and rules before"
        " you trust the model."
    )
