"""The candidates, and the chosen design in full."""

from workbench.reports.terminal.screen import Screen, interval, percent, verdict
from workbench.results import format as keys
from workbench.results.phrases import at_batch, counted, number
from workbench.results.reading import measured


def candidates(screen: Screen, result: keys.ResultData) -> None:
    listed = result.get("candidates", [])
    if "search" not in result or not listed:
        return
    screen.heading("Cheapest designs by the queueing network (CQN)")
    screen.table(
        ["#", "Cost a year", "CQN", "<Equipment"],
        (
            [
                str(each["rank"]),
                screen.money(each["cost"]),
                screen.rate(each["analytic"]["throughput"]),
                each["equipment"],
            ]
            for each in listed
        ),
    )
    screen.say(_proof(screen, result["search"], len(listed), result["settings"]["batch"]))
    if simulated := [each for each in listed if "simulated" in each]:
        screen.heading("Parts a period, by the CQN and in simulation")
        _comparison(screen, simulated)


def batches(screen: Screen, result: keys.ResultData) -> None:
    if any(row["cost"] is not None for row in result.get("batches", [])):
        screen.heading("Cheapest design at each batch size")
        screen.table(
            ["Batch", "Cost a year", "<"],
            (
                [
                    str(row["batch"]),
                    "no design" if row["cost"] is None else screen.money(row["cost"]),
                    "" if row["proven"] else "not proven",
                ]
                for row in result["batches"]
            ),
        )


def chosen_design(screen: Screen, result: keys.ResultData) -> None:
    if not (candidate := keys.chosen(result)):
        return
    screen.heading(_title(result, candidate))
    screen.table(
        ["<Item", "Count", "Each", "Cost a year"],
        [
            *(
                [
                    p["item"],
                    f"{p['count']:,}",
                    screen.money(p["unit_cost"]),
                    screen.money(p["cost"]),
                ]
                for p in candidate["purchases"]
            ),
            ["Total", "", "", screen.money(candidate["cost"])],
        ],
    )
    screen.gap()
    _stations(screen, candidate)
    if simulated := candidate.get("simulated"):
        if "search" not in result or candidate is result.get("tuned"):
            screen.gap()
            _comparison(screen, [candidate])
        _time_shares(screen, simulated)
        _parts(screen, simulated)
    screen.gap()
    screen.say(_facts(screen, candidate))


def headroom(screen: Screen, result: keys.ResultData) -> None:
    if not (room := result.get("headroom")):
        return
    screen.heading("Headroom by the CQN, with the work split afresh")
    if room["rungs"]:
        screen.table(
            ["Pallets", "Parts a period", "Extra a year"],
            (
                [f"{r['pallets']:,}", screen.rate(r["throughput"]), screen.money(r["extra_cost"])]
                for r in room["rungs"]
            ),
        )
    screen.say(room["summary"])


def _proof(screen: Screen, search: keys.Search, count: int, batch: int | None) -> str:
    method, counts = search["method"], search["counts"]
    why = {"time limit": "The time limit ended the search.", "interrupted": "Interrupted."}
    said = [why[search["stopped"]]] if search["stopped"] in why else []
    if search["proven"]:
        said.append(f"Design 1 is proven to be the CQN's cheapest{at_batch(batch)}.")
        if count > 1 and not search["ranked"]:
            said.append("The others are the best found.")
    else:
        if not search["stopped"]:
            said.append(f"{method if method in ('h1', 'hc') else 'Bisection'} is a heuristic.")
        said.append(
            f"Not proven: no design{at_batch(batch)} costs less than"
            f" {screen.money(search['lower_bound'] or 0)}, a gap of"
            f" {100 * (search['gap'] or 0):.3g} %."
        )
    if method != "bnb":
        said.append(
            f"Solved (P2) {counts['p2']:,} times and (P4)' {counts['p4']:,} times, with"
            f" {counts['throughput']:,} throughput evaluations."
        )
    return " ".join(said)


def _comparison(screen: Screen, listed: list[keys.Candidate]) -> None:
    rows = []
    for each in listed:
        simulated = each["simulated"]
        known = measured(each)
        rows.append(
            (
                str(each["rank"] or ""),
                screen.money(each["cost"]),
                screen.rate(each["analytic"]["throughput"]),
                screen.rate(simulated["throughput"]) if known else "-",
                screen.span(simulated["low"], simulated["high"]) if known else "-",
                f"{simulated['difference']:+.1f} %" if known else "-",
                verdict(simulated["verdict"]),
            )
        )
    span = interval(listed[0]["simulated"]["confidence"])
    columns = ["#", "Cost a year", "CQN", "Simulated", span, "Diff.", "<Verdict"]
    screen.table(columns, rows)


def _title(result: keys.ResultData, candidate: keys.Candidate) -> str:
    if candidate is result.get("tuned"):
        return "The tuned design" + ("" if result["tuning"]["confirmed"] else " (NOT confirmed)")
    if "search" not in result:
        return "The design"
    if candidate["rank"] == result.get("recommended"):
        return f"The recommended design: candidate {candidate['rank']}"
    return f"Candidate {candidate['rank']}" + (" (not recommended)" * ("simulated" in candidate))


def _stations(screen: Screen, candidate: keys.Candidate) -> None:
    stations = candidate["analytic"]["stations"]
    simulated = candidate["simulated"]["stations"] if "simulated" in candidate else []
    columns = ["<Group", "Machines", f"Work\n({screen.unit})", "Util. %\nCQN", "Pallets\nCQN"]
    if simulated:
        columns = [*columns[:4], "Util. %\nsim.", columns[4], "Pallets\nsim."]
    rows = []
    for index, station in enumerate(stations):
        both = [station, *simulated[index : index + 1]]
        rows.append(
            [
                station["label"],
                str(station["machines"] or "-"),
                number(station["workload"]),
                *(percent(figures["utilization"]) for figures in both),
                *(f"{figures['pallets']:.1f}" for figures in both),
            ]
        )
    screen.table(columns, rows)


def _time_shares(screen: Screen, simulated: keys.Simulated) -> None:
    """Shown where time goes to more than work and waiting for it."""
    stations = [station for station in simulated["stations"] if station["kind"] != "conveyor"]
    if not any(s["down"] > 0 or s["blocked"] > 0 or s.get("empty", 0) > 0 for s in stations):
        return
    screen.gap()
    screen.table(
        ["<% of time", "Busy or\nloaded", "Empty", "Blocked", "Down", "Idle"],
        (
            [
                s["label"],
                percent(s.get("loaded", s["busy"])),
                *((percent(s["empty"]), "") if "empty" in s else ("", percent(s["blocked"]))),
                percent(s["down"]),
                percent(s["idle"]),
            ]
            for s in stations
        ),
    )


def _parts(screen: Screen, simulated: keys.Simulated) -> None:
    if len(simulated["parts"]) < 2 or simulated["deadlock"]:
        return
    screen.gap()
    screen.table(
        ["<Part", "Parts a period", f"Lead time ({screen.unit})", "95th percentile"],
        (
            [
                part["name"],
                screen.rate(part["throughput"]),
                *(number(t) if t else "-" for t in (part["lead_time"], part["lead_time_p95"])),
            ]
            for part in simulated["parts"]
        ),
    )


def _facts(screen: Screen, candidate: keys.Candidate) -> str:
    cqn, simulated, unit = candidate["analytic"], candidate.get("simulated"), screen.unit
    said = [f"Batch size {candidate['design']['batch']}."]
    if not simulated or not simulated["replications"]:
        said.append(
            f"Bottleneck: {cqn['bottleneck']}. Lead time: {number(cqn['lead_time'])} {unit}."
        )
        return " ".join(said)
    same = simulated["bottleneck"] == cqn["bottleneck"]
    said.append(
        f"Bottleneck: {simulated['bottleneck']}"
        + ("." if same else f" (CQN: {cqn['bottleneck']}).")
    )
    if simulated["lead_time"]:
        said.append(
            f"Lead time: {number(simulated['lead_time'])} {unit} (CQN: {number(cqn['lead_time'])})."
        )
    if store := simulated["storage"]:
        said.append(f"At most {store['peak']} of the store's {store['places']} places were in use.")
    said.append(
        f"From {counted(simulated['replications'], 'replication')} of"
        f" {number(simulated['periods'])} periods after a warm-up of {number(simulated['warmup'])},"
        f" on the {'SimPy' if simulated['engine'] == 'simpy' else 'compiled'} engine."
    )
    return " ".join(said)
