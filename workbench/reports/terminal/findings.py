"""What a sweep, a tuning run or an audit found, and the notes."""

from rich.text import Text

from workbench.reports.terminal.screen import Screen, verdict
from workbench.results.format import ResultData
from workbench.results.phrases import counted, joined


def sweep(screen: Screen, result: ResultData) -> None:
    if not result.get("points"):
        return
    screen.heading(f"Cheapest design by the CQN along {result['vary']}")
    screen.table(
        ["Value", "Cost a year", "<Equipment"],
        (
            [
                f"{point['value']:,.10g}",
                "-" if point["cost"] is None else screen.money(point["cost"]),
                point.get("reason")
                or point["equipment"] + ("" if point["proven"] else " (not proven)"),
            ]
            for point in result["points"]
        ),
    )


def tuning(screen: Screen, result: ResultData) -> None:
    if not (found := result.get("tuning")):
        return
    screen.heading("Tuning")
    stopped = {
        "time limit": " The time limit ended it early.",
        "effort limit": " It ended at its limit on effort, which a --time-limit over 800 s raises.",
        "interrupted": " It was interrupted.",
    }.get(found["stopped"] or "", "")
    screen.say(
        f"The search ruled out {counted(found['ruled_out'], 'choice')} of equipment by capacity or"
        f" cost, simulated {counted(found['designs'], 'design')} in"
        f" {counted(found['replications'], 'run')} ({found['operations']:,} operations), and made"
        f" {counted(found['confirmations'], 'confirmation')}.{stopped}"
    )
    if found["changes"]:
        screen.say(f"Changes from candidate {found['baseline'] or 1}:")
        for change in found["changes"]:
            screen.say(change, bullet="- ")
    if found["near_misses"]:
        screen.heading("Near misses: cheaper, but short or too close to confirm")
        screen.table(
            ["Cost a year", screen.interval, "<Equipment"],
            (
                [
                    screen.money(trial["cost"]),
                    "deadlock" if trial["deadlock"] else screen.span(trial["low"], trial["high"]),
                    trial["equipment"],
                ]
                for trial in found["near_misses"]
            ),
        )


def audit(screen: Screen, result: ResultData) -> None:
    if not (finding := result.get("audit_finding")):
        return
    subject = f" of candidate {finding['rank']}" if "search" in result else ""
    screen.heading(f"Audit{subject}: parts a period as each real feature is switched on")
    first, *steps = result["audit"]
    rows: list[list[str | Text]] = [[first["step"], screen.rate(first["throughput"])]]
    for step in steps:
        rows.append(
            [
                step["step"],
                screen.rate(step["throughput"]),
                screen.span(step["low"], step["high"]),
                screen.change(step["change"]),
                f"{screen.change(step['change_low'])} to {screen.change(step['change_high'])}",
                verdict(step["verdict"]),
            ]
        )
    screen.table(["<Step", "Parts", screen.interval, "Change", screen.interval, "<Verdict"], rows)
    if finding["skipped"]:
        screen.say(f"Nothing to switch on in this scenario: {joined(finding['skipped'])}.")
    if finding["summary"] != result["summary"]:
        screen.say(finding["summary"])


def notes(screen: Screen, result: ResultData) -> None:
    owners: dict[str, list[str]] = {}
    designs = [*result.get("candidates", []), *filter(None, [result.get("tuned")])]
    for candidate in designs:
        if simulated := candidate.get("simulated"):
            lock = simulated["deadlock"]
            locked = [f"{lock['description']} {lock['cure']}"] if lock else []
            for note in simulated["notes"] + locked:
                owners.setdefault(note, []).append(str(candidate["rank"] or "tuned"))
    said = list(result["notes"]) + [
        f"Design {joined(ranks)}: {note}" if len(designs) > 1 else note
        for note, ranks in owners.items()
        if note not in result["summary"]
    ]
    if said:
        screen.heading("Notes")
        for note in said:
            screen.say(note, bullet="- ")
