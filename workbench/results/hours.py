"""The typical week and the shift patterns, as tables, plots and sentences read them."""

from collections.abc import Iterator
from typing import Any

from workbench.results.format import Candidate, Week
from workbench.results.phrases import WEEK, counted, percent
from workbench.results.view import ResultView, measured

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY = 24  # hours


def clock(hours: float) -> str:
    """Hours from Monday 00:00, as in "Sat 03:00"."""
    day, minutes = divmod(round(60 * hours) % (60 * WEEK), 60 * DAY)
    return f"{DAYS[day]}\xa0{minutes // 60:02}:{minutes % 60:02}"


def typical_week(design: Candidate | None) -> Week | None:
    run = measured(design) if design else None
    return run.get("week") if run else None


def hour_by_hour(week: Week) -> Iterator[dict[str, Any]]:
    for at in range(WEEK):
        means = {"staffed": week["staffed"], "cutting": week["cutting"], "stock": week["stock"]}
        when = {"day": DAYS[at // DAY], "hour": at % DAY}
        yield when | {name: values[at] for name, values in means.items()}


def best_simulated(view: ResultView, pattern: str) -> Candidate | None:
    """The cheapest design on this pattern that meets demand, or else the cheapest simulated."""
    ours = [each for each in view.designs if each.get("pattern") == pattern]
    return min(
        (each for each in ours if view.standing(each) != "not simulated"),
        key=lambda each: (view.standing(each) != "meets demand", each["cost"]),
        default=None,
    )


def on_spindle_hours(week: Week) -> str:
    groups = week["spindle_hours"]
    staffed, unmanned = sum(g["staffed"] for g in groups), sum(g["unmanned"] for g in groups)
    share = (staffed + unmanned) / (WEEK * sum(group["machines"] for group in groups))
    return (
        f"The machines cut for {staffed + unmanned:,.0f} spindle hours a week, {percent(share)} of"
        f" the clock: {staffed:,.0f} staffed and {unmanned:,.0f} unmanned."
    )


def on_running_dry(week: Week) -> str:
    gaps = week["gaps"]
    if not gaps:
        return "No load station closes for a whole hour, so there is no gap in loading to bridge."
    dry = [(gap, gap["dry"]) for gap in gaps if gap["dry"] is not None]
    if stalled := [gap for gap in gaps if "stalled" in gap]:
        worst = max(stalled, key=lambda gap: gap["end"] - gap["stalled"])
        return (
            f"In {len(stalled)} of the week's {counted(len(gaps), 'gap')} in loading they stand"
            f" with loaded pallets in stock, at worst from about {clock(worst['stalled'])}. Those"
            " pallets wait for something that is closed or down."
        ) + (f" They run dry in {counted(len(dry), 'gap')}." if dry else "")
    if not dry:
        longest = max(gaps, key=lambda gap: gap["end"] - gap["start"])
        return (
            "On average they do not run dry while on shift. The longest gap in loading ends on"
            f" {clock(longest['end'])}, with a mean of {longest['cutting']:.1f} machines cutting."
        )
    worst, at = max(dry, key=lambda pair: pair[0]["end"] - pair[1])
    which = "every gap" if len(dry) == len(gaps) else f"{len(dry)} of the week's {len(gaps)} gaps"
    return (
        f"They run dry in {which} in loading. {'At worst, the' if dry[1:] else 'The'} loaded"
        f" pallets run out at about {clock(at)}, {worst['end'] - at:.3g}\xa0h before loading"
        f" resumes on {clock(worst['end'])}."
    )
