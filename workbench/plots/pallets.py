"""Throughput and lead time against the number of pallets."""

from workbench.plots.chart import Chart, Source, drawing, lacking
from workbench.plots.style import AMBER, BLUE, DEMAND, FAILED, GREEN, INK, SIMULATED, Look
from workbench.results.format import Candidate, PalletCurve, PalletPoint
from workbench.results.phrases import counted, joined, percent
from workbench.results.view import CQN, REFINED, WEEKLY, ResultView, measured, on_left_out

_CURVE: Look = {"color": INK, "lw": 1.3}
_REFINED: Look = {"color": GREEN, "lw": 1.3, "ls": (0, (5, 1.5))}
_OWN: Look = {"color": AMBER, "lw": 2.2, "zorder": 1}


def plot_pallets(result: Source) -> Chart:
    """The chosen design with other numbers of pallets: stage 1's curves, and simulated points."""
    with drawing(result) as view:
        curve, design = view.data.get("pallet_curve"), view.chosen
        if not curve or not design:
            raise lacking("pallet curve", "Use a result that holds a design.")
        own = design["design"]["pallets"]
        points = [p for p in curve["simulated"] if not p["deadlock"]] if measured(design) else []
        locked = [point["pallets"] for point in curve["simulated"] if point["deadlock"]]
        key = {(WEEKLY if view.model is WEEKLY else CQN).heading: _CURVE}
        key |= {"Refined estimate": _REFINED} if "refined" in curve else {}
        key |= {"Simulated": SIMULATED} if points else {}
        key |= {"Deadlock": FAILED} if locked else {}
        chart = Chart(
            "Throughput and lead time against pallets",
            view.subject(design),
            _caption(view, design, curve, points, locked),
            165,
            key | {"Demand": DEMAND, f"This design: {own:,}": _OWN},
        )
        with chart.panel("Pallets", "Parts a period", (0, 0.5), whole=True) as made:
            made.plot(curve["pallets"], curve["throughput"], **_CURVE)
            if "refined" in curve:
                made.plot(curve["pallets"], curve["refined"], **_REFINED)
            made.axhline(view.demand, **DEMAND)
            counts = [point["pallets"] for point in points]
            made.vlines(counts, [p["low"] for p in points], [p["high"] for p in points], BLUE)
            made.plot(counts, [point["throughput"] for point in points], **SIMULATED)
            made.plot(locked, [0] * len(locked), clip_on=False, **FAILED)
            made.axvline(own, **_OWN)
            made.set(xlim=(0, None), ylim=(0, None))
        with chart.panel("Pallets", f"Lead time ({view.unit})", (0.5, 1), whole=True) as lead:
            lead.plot(curve["pallets"], curve["lead_time"], **_CURVE)
            if "refined" in curve:
                lead.plot(curve["pallets"], curve["refined_lead_time"], **_REFINED)
            alike = [] if view.has_orders else points  # with orders, pallets are often idle
            timed = {p["pallets"]: p["lead_time"] for p in alike if p["lead_time"] is not None}
            lead.plot(list(timed), list(timed.values()), **SIMULATED)
            lead.axvline(own, **_OWN)
            lead.set(xlim=(0, None), ylim=(0, None))
        return chart


def _caption(
    view: ResultView,
    design: Candidate,
    curve: PalletCurve,
    points: list[PalletPoint],
    locked: list[int],
) -> str:
    own, analytic = design["design"]["pallets"], design["analytic"]
    model, made, times = view.model, curve["throughput"], curve["lead_time"]
    if "refined" in curve:
        model, made, times = REFINED, curve["refined"], curve["refined_lead_time"]
    at = curve["pallets"].index(own)
    # With scarce fixtures the estimate can fall a little, where the extra pallets only stand idle.
    more, longer = max(made[-1] / made[at] - 1, 0.0), times[-1] / times[at] - 1
    said = [
        f"By {model.name}, going from {own:,} to {curve['pallets'][-1]:,} pallets adds"
        f" {percent(more, 1)} to throughput and {percent(abs(longer))} to lead time.",
        *filter(None, [on_left_out([design], view.model)]),
    ]
    if view.has_orders:
        said.append(
            "The curves are for the plant flat out. Orders may be late with pallets at which they"
            " meet demand, so no other number was simulated."
        )
    elif "usual" in analytic:
        said.append(
            "This is the usual mix alone. Other numbers of pallets may fail a case or the lead"
            " time where these curves meet demand, so none were simulated."
        )
    enough = [point["pallets"] for point in points if point["low"] >= view.demand]
    if len(points) > 1 and not enough:
        said.append("No number of pallets that was simulated is shown to meet demand.")
    elif enough and enough[0] != own:
        said.append(
            f"Short runs suggest that {counted(enough[0], 'pallet')} would do, unconfirmed."
        )
        if (rough := view.data.get("rough_saving")) and rough["pallets"] < enough[0]:
            said.append(f"The line between the runs reaches demand at about {rough['pallets']:,}.")
    elif len(points) > 1 and view.standing(design) == "meets demand":
        said.append(f"Of the numbers simulated, {own:,} is the fewest shown to meet demand.")
    close = [point["pallets"] for point in points if point["throughput"] >= view.demand]
    if close and close[0] < min([own, *enough]):
        said.append(f"As few as {close[0]:,} may do, but the runs there are too short to tell.")
    if locked:
        store = " and no more store places," if "storage" in design["design"] else ""
        said.append(f"With {joined([f'{count:,}' for count in locked])}{store} the shop deadlocks.")
    return " ".join(said)
