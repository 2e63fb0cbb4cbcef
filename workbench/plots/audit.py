"""The audit as a waterfall, from the queueing network's figure to the shop as described."""

from workbench.plots.chart import Chart, Source, bars, drawing, lacking
from workbench.plots.style import AMBER, BLUE, DEMAND, GREY, INK, NETWORK, SIMULATED, SKY, block
from workbench.results.format import AuditStep
from workbench.results.phrases import percent, signed
from workbench.results.view import ResultView

_PITCH = 23.0


def plot_audit(result: Source) -> Chart:
    """What each of the queueing network's assumptions adds to throughput, or takes away."""
    with drawing(result) as view:
        steps, finding = view.data.get("audit"), view.data.get("audit_finding")
        if not steps or not finding:
            raise lacking("audit", "Use a result of audit, or of study with audit=True.")
        audited = next(c for c in view.designs if c["rank"] == finding["rank"])
        chart = Chart(
            "What each assumption of the queueing network costs",
            view.subject(audited),
            finding["summary"],
            _PITCH * (len(steps) + 1),
            {
                "Gain": block(SKY),
                "Loss": block(AMBER),
                f"{view.confidence} interval": {"color": INK, "lw": 1.2},
                "Demand": DEMAND,
            },
        )
        last = steps[-1]
        labels = [_label(index, step) for index, step in enumerate(steps)] + ["Shop as described"]
        notes = [view.rate(steps[0]["throughput"])]
        notes += [_change(view, step) for step in steps[1:]]
        notes.append("deadlock" if _locked(last) else view.rate(last["throughput"]))
        if "on_time" in last:
            notes[-1] += f"; {percent(last['on_time'])} on time"
        with chart.rows(labels, notes, "Parts a period") as axes:
            axes.axvline(view.demand, **DEMAND)
            flowing = [(row, step) for row, step in enumerate(steps) if not _locked(step)]
            moves = [
                (row, step["throughput"] - step["change"], step)
                for row, step in flowing[1:]
                if not _locked(steps[row - 1])
            ]
            for row, step in flowing:
                axes.plot([step["throughput"]] * 2, [row, row + 1], color=GREY, lw=0.8)
            for colour, gain in ((SKY, True), (AMBER, False)):
                spans = [
                    (r, at, s["throughput"]) for r, at, s in moves if (s["change"] > 0) == gain
                ]
                bars(axes, spans, colour, 0.62 * _PITCH)
            doubts = [(row, at + s["change_low"], at + s["change_high"]) for row, at, s in moves]
            bars(axes, doubts, INK, 1.2)
            axes.plot([steps[0]["throughput"]], [0], **NETWORK)
            if not _locked(last):
                bars(axes, [(len(steps), last["low"], last["high"])], BLUE, 1.8)
                axes.plot([last["throughput"]], [len(steps)], **SIMULATED)
        return chart


def _label(index: int, step: AuditStep) -> str:
    return step["step"] if index < 2 else f"+ {step['step']}"


def _locked(step: AuditStep) -> bool:
    return step["verdict"] == "deadlock"


def _change(view: ResultView, step: AuditStep) -> str:
    if _locked(step):
        return "deadlock"
    return signed(view.rate(abs(step["change"])), step["change"])
