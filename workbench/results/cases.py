"""A design's demand cases, as sentences and reports state them."""

from workbench.results.format import Analytic, CaseFigures, Simulated


def cases_of(figures: Analytic | Simulated) -> list[CaseFigures]:
    """`[demand]` itself and then each case. Empty with neither cases nor a limit on lead time."""
    return [figures["usual"], *figures["cases"]] if "usual" in figures else []


def least_on_time(run: Simulated) -> float:
    """The share of orders on time in the case that has the least."""
    shares = (case.get("on_time", 0.0) for case in cases_of(run))
    return min(shares, default=run["delivery"]["on_time"])


def spare(case: CaseFigures) -> float:
    """The share by which it is above what is needed, in what is met least."""
    return min(_spares(case).values())


def binding(case: CaseFigures) -> str:
    """What is met least: "throughput", "lead time" or "share on time"."""
    spares = _spares(case)
    return min(spares, key=spares.__getitem__)


def _spares(case: CaseFigures) -> dict[str, float]:
    what = "lead time" if case["needed"] > case["demand"] else "throughput"
    found = {what: case["throughput"] / case["needed"] - 1}
    if "required" in case:
        found["share on time"] = case["on_time"] / case["required"] - 1
    return found


def deciding(figures: Analytic | Simulated) -> CaseFigures | None:
    """The case with the least to spare, among those that do not pass if there are any."""
    cases = cases_of(figures)
    return min(cases, key=lambda case: (case.get("verdict") == "meets", spare(case)), default=None)


def decided_by(case: CaseFigures) -> str:
    return case["name"] if binding(case) == "throughput" else f"{case['name']}, {binding(case)}"
