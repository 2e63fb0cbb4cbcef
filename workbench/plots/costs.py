"""What a design's money goes on, and how the cost moves with the batch size."""

from workbench.plots.chart import Chart, Source, bars, drawing, lacking, pitch_for
from workbench.plots.style import AMBER, BLUE, FAILED, GREY, INK, SKY, block, mark
from workbench.results.format import BatchCost, Purchase
from workbench.results.phrases import counted, percent
from workbench.results.purchases import condensed
from workbench.results.view import ResultView

_CLASSES = {
    "Machines and stations": (BLUE, ("machine", "load_unload", "tool")),
    "Transport": (AMBER, ("agv", "conveyor")),
    "Pallets, stock and buffers": (SKY, ("pallet", "wip", "buffer", "store")),
    "Fixtures": (INK, ("fixture",)),
    "People": (GREY, ("crew",)),
}


def plot_costs(result: Source) -> Chart:
    """The chosen design's yearly cost, item by item."""
    with drawing(result) as view:
        design = view.chosen
        if not design or not design["cost"]:
            raise lacking("costs", "Use a result that holds a design with prices.")
        items = sorted(condensed(design), key=lambda item: -item["cost"])
        spans = {
            name: [
                (row, 0.0, item["cost"]) for row, item in enumerate(items) if item["kind"] in kinds
            ]
            for name, (_, kinds) in _CLASSES.items()
        }
        pitch = pitch_for(len(items))
        chart = Chart(
            "Where the money goes",
            view.subject(design),
            _cost_caption(view, items, design["cost"]),
            pitch * len(items),
            {name: block(colour) for name, (colour, _) in _CLASSES.items() if spans[name]},
        )
        labels = [f"{item['count']:,} × {item['item']}" for item in items]
        notes = [view.money(item["cost"]) for item in items]
        with chart.rows(labels, notes, view.priced("Cost a year")) as axes:
            for name, (colour, _) in _CLASSES.items():
                bars(axes, spans[name], colour, 0.7 * pitch)
            axes.set_xlim(0, None)
        return chart


def _cost_caption(view: ResultView, items: list[Purchase], total: float) -> str:
    said = (
        f"Of {view.money(total)} a year, the largest share goes on {items[0]['item']}:"
        f" {percent(items[0]['cost'] / total)}."
    )
    if stock := sum(item["cost"] for item in items if item["kind"] in ("pallet", "wip")):
        said += f" Pallets and the parts on them take {percent(stock / total, 1)}."
    return said


def plot_batches(result: Source) -> Chart:
    """The cheapest design's cost at each batch size, by the queueing network."""
    with drawing(result) as view:
        batches = view.data.get("batches", [])
        costs = {each["batch"]: each["cost"] for each in batches if each["cost"] is not None}
        if not costs:
            raise lacking("costs by batch size", "Set pallet.max_batch above 1, and run design.")
        best = min(costs, key=lambda batch: costs[batch])
        proven = [each["batch"] for each in batches if each["proven"] and each["batch"] in costs]
        kinds = [
            ("Proven", mark("o", BLUE), proven),
            ("Best found", mark("o", BLUE, hollow=True), [q for q in costs if q not in proven]),
            ("Cheapest", mark("D", AMBER, 8), [best]),
        ]
        missing = [each["batch"] for each in batches if each["cost"] is None]
        key = {label: look for label, look, sizes in kinds if sizes}
        chart = Chart(
            "Cost against batch size",
            f"By {view.model.name}",
            _batch_caption(view, batches, costs, best),
            150,
            key | ({"No design found": FAILED} if missing else {}),
        )
        with chart.panel("Parts on a pallet", view.priced("Cost a year"), whole=True) as axes:
            axes.plot(list(costs), list(costs.values()), color=GREY, lw=1)
            for _, look, sizes in kinds:
                axes.plot(sizes, [costs[batch] for batch in sizes], **look)
            axes.margins(y=0.12)
            floor = axes.get_xaxis_transform()
            axes.plot(missing, [0] * len(missing), transform=floor, clip_on=False, **FAILED)
        return chart


def _batch_caption(
    view: ResultView, batches: list[BatchCost], costs: dict[int, float], best: int
) -> str:
    found = "" if all(each["proven"] for each in batches) else " found"
    said = (
        f"The cheapest design{found} carries {counted(best, 'part')} on a pallet, for"
        f" {view.money(costs[best])} a year."
    )
    if others := sorted((cost, batch) for batch, cost in costs.items() if batch != best):
        extra = others[0][0] - costs[best]
        more = f"{view.money(extra)} more" if extra else "the same"
        said += f" The next best batch size, {others[0][1]}, costs {more}."
    return said
