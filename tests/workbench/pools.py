"""Pallet pools that run unmanned, as scenarios."""

TWO_SHIFTS, THREE_SHIFTS = ["Mon-Fri 06:00-22:00"], ["Mon-Fri 00:00-24:00"]


def gamma(cv):
    return {"distribution": "gamma", "cv": cv}


def pool(hmc=None, loaders=None, **tables):
    """400 parts a week on machines that never stop, with one crane and a loader on two shifts."""
    return {
        "demand": {"parts": 400, "period": "168 h"},
        "machine": [
            {"name": "HMC", "workload": 91, "cost": 150_000, "time": gamma(0.56)} | (hmc or {})
        ],
        "load_unload": {"workload": 10, "cost": 12_000, "time": gamma(0.3), "crew": "Loaders"},
        "transport": {"name": "Crane", "workload": 3, "cost": 40_000, "time": "constant"},
        "pallet": {"cost": 3_000},
        "crew": [{"name": "Loaders", "hours": TWO_SHIFTS, "cost": 125_000} | (loaders or {})],
    } | tables


def both_patterns(hmc=None, **tables):
    three = {"name": "Three shifts", "hours": THREE_SHIFTS, "cost": 215_000}
    return pool(hmc, {"alternative": [three]}, **tables)


def pool_design(machines, pallets, pattern=None, **keys):
    return {
        "pallets": pallets,
        "vehicles": 1,
        "stations": [{"name": "HMC", "machines": [machines]}, {"name": "L/UL", "machines": [1]}],
        "crews": [{"name": "Loaders", "people": 1, "alternative": pattern}],
    } | keys


def with_fitters():
    """The machines fail, and ample fitters work the loader's hours."""
    scenario = pool({"failures": {"mtbf": 3000, "mttr": 120}}, maintenance={"crew": "Fitters"})
    scenario["crew"].append({"name": "Fitters", "hours": TWO_SHIFTS, "cost": 0})
    crews = [{"name": "Loaders", "people": 1}, {"name": "Fitters", "people": 5}]
    return scenario, pool_design(5, 36, crews=crews)


# From an independent simulator: the scenario, the design, and parts a week with their half-width.
REFERENCE = [
    (pool(), pool_design(4, 6), 224.5, 0.4),
    (pool(), pool_design(5, 20), 342.5, 0.3),
    (pool(), pool_design(5, 36), 400.5, 0.3),
    (*with_fitters(), 374.0, 0.4),
    (both_patterns(), pool_design(5, 9, "Three shifts"), 400.0, 0.3),
]
