"""A result's findings in plain words."""

from sizing_core.requirements import Metric, Requirement
from workbench.models.problem import week_of
from workbench.results import format as keys
from workbench.results.cases import cases_of, deciding, least_on_time, spare
from workbench.results.delivery import (
    MEET_DEMAND,
    Aim,
    aim_of,
    asked,
    cannot_keep_up,
    delivered,
    interval_of,
)
from workbench.results.phrases import (
    at_batch,
    counted,
    joined,
    money,
    number,
    parts_a,
    percent,
    quantity,
    rate,
)
from workbench.results.purchases import added, capital_of, equipment_list, kept, people
from workbench.results.view import CQN, WEEKLY, Model, on_left_out
from workbench.scenario import Scenario
from workbench.tables.cells import quoted

NO_AUDIT = "The audit was cut short before each of its steps had a figure."
SEARCH_ENDED = (
    "The search ended before it found a design, though there may be one. Run it with --method bnb,"
    " --batch-search all and more time."
)
APPROXIMATE = (
    "Stage 1 allows for fixtures only approximately. Simulation checks its figures, and tuning"
    " sizes each kind."
)
BETWEEN_CLAMPINGS = (
    "Parts may wait between clampings. Stage 1's lead time has an estimate of the wait for a full"
    " load. Only a simulated one includes the wait for a fixture or a pallet."
)
NO_FIGURE = "The simulation was cut short before it had a figure."


def offer(scenario: Scenario, candidate: keys.Candidate) -> str:
    return f"{candidate['equipment']} for {money(candidate['cost'], scenario.currency)} a year"


def order(scenario: Scenario, candidate: keys.Candidate) -> str:
    """What to buy, what to keep and who is to work it. It ends with the cost a year."""
    new, old = (equipment_list(candidate, count) for count in (added, kept))
    capital, crews = capital_of(candidate), people(candidate)
    if not (old or capital or crews):
        return f"Buy {offer(scenario, candidate)}"
    batch = candidate["design"]["batch"]
    paid = f" for {money(capital, scenario.currency)} of capital" if capital else ""
    said = [f"Buy {joined(new) or 'nothing'}{paid}."]
    said += [f"Keep {joined(old)}."] if old else []
    said += [f"Load {batch} parts on a pallet."] if batch > 1 else []
    said += [f"Staff it with {joined(crews)}."] if crews else []
    whole = "With the capital spread over its life, it" if capital else "In all it"
    return f"{' '.join(said)} {whole} costs {money(candidate['cost'], scenario.currency)} a year"


def _additions(scenario: Scenario, candidate: keys.Candidate) -> str:
    """To follow an `offer`, whose counts include what is owned."""
    if not equipment_list(candidate, kept):
        return ""
    capital = capital_of(candidate)
    paid = f", for {money(capital, scenario.currency)} of capital" if capital else ""
    return f" It adds {joined(equipment_list(candidate, added)) or 'nothing'}{paid}."


def _parts_a(scenario: Scenario) -> str:
    return parts_a(scenario.demand.period, scenario.time_unit)


def _aim(scenario: Scenario) -> Aim:
    return aim_of(scenario.orders is not None, scenario.demand.on_time)


def performance(scenario: Scenario, simulated: keys.Simulated) -> str:
    """To follow "it"."""
    if not (found := delivered(simulated)):
        flat_out = ", flat out," if "delivery" in simulated else ""
        return f"makes{flat_out} {output(scenario, simulated)}"
    said = f"has {percent(found['on_time'], 1)} of the orders on time"
    said += f" ({interval_of(simulated)})" if found["low"] < found["high"] else ""
    if required := found["required"]:
        said += f" against the {asked(required)} asked"
    elif not scenario.demand.on_time:
        said += ", and no share is asked (demand.on_time)"
    demand = scenario.demand.parts
    return (
        f"{said}. Flat out it could make {rate(simulated['throughput'], demand)}"
        f" {_parts_a(scenario)}, where the orders average {rate(demand, demand)}"
        f"{_in_the_cases(scenario, simulated)}"
    )


def output(scenario: Scenario, simulated: keys.Simulated) -> str:
    demand = scenario.demand.parts
    throughput, low, high = (
        rate(value, demand)
        for value in (simulated["throughput"], simulated["low"], simulated["high"])
    )
    return (
        f"{throughput} {_parts_a(scenario)} ({100 * simulated['confidence']:g} % interval {low} to"
        f" {high}) against a demand of {quantity(demand)}{_in_the_cases(scenario, simulated)}"
    )


def _in_the_cases(scenario: Scenario, figures: keys.Analytic | keys.Simulated) -> str:
    """What must follow the figure for the usual demand, where more is asked than that."""
    cases, tightest, said = cases_of(figures), deciding(figures), ""
    if tightest and tightest is not cases[0]:
        demand = tightest["demand"]
        made = f"{rate(tightest['throughput'], demand)} against {quantity(demand)}"
        made = "it deadlocks" if tightest.get("verdict") == "deadlock" else f"it makes {made}"
        if "on_time" in tightest:
            made = f"{percent(tightest['on_time'], 1)} are on time, and flat out {made}"
        said = f'. In the case that decides, "{tightest["name"]}", {made}'
    elif cases[1:]:
        said = ". It has no less to spare in the other cases"
    times = [case["lead_time"] for case in cases if case["lead_time"]]
    if times and (limit := scenario.demand.max_lead_time):
        said += (
            f". Its mean lead time is {'at most ' if cases[1:] else ''}{number(max(times))}"
            f" {scenario.time_unit} against a limit of {number(limit)}"
        )
    return said


def of_no_cover(scenario: Scenario, model: Model, proven: bool) -> str:
    none = "there is no design" if proven else "no design was found"
    return (
        f"By {model.name}, {none} that meets every case, though each could be met alone."
        " Raise a max_count, or drop a case."
    )


def of_nearest(
    scenario: Scenario, model: Model, missed: Requirement, margin: float, reached: list[keys.Limit]
) -> str:
    """For a search that found no design, where no single limit is shown to be the cause."""
    what = "the demand" if missed.metric is Metric.THROUGHPUT else "max_lead_time"
    case = f" in {quoted(scenario.cases[missed.case].name)}" if missed.case else ""
    said = (
        f"By {model.name}, no design was found that meets all that is asked. The nearest"
        f" misses {what}{case} by at least {-100 * margin:.2g} %."
    )
    return f"{said} In that design, {_limited(reached)} (max_count)." if reached else said


def of_too_slow(
    scenario: Scenario, model: Model, shortfall: keys.Shortfall, batch: int | None
) -> str:
    unit, limit = scenario.time_unit, number(scenario.demand.max_lead_time or 0)
    said = (
        f"By {model.name}, no design{at_batch(batch)} meets the demand with a mean lead"
        f" time of {limit} {unit}. The shortest found is {number(shortfall['lead_time'])} {unit}"
    )
    if shortfall["limits"]:
        said += f", because {_limited(shortfall['limits'])} (max_count)"
    keys_to_raise = "max_lead_time or max_count" if shortfall["limits"] else "max_lead_time"
    if hours := _hours(shortfall):
        return f"{said}. Work waits outside {hours}. Lengthen those, or raise {keys_to_raise}."
    if shortfall["limits"]:
        return f"{said}. Raise {keys_to_raise}."
    return (
        f"{said}, even with machines to spare. A part stays on its pallet until all the parts on it"
        " are done, and does so in each of its clampings. Raise max_lead_time."
    )


def _hours(shortfall: keys.Shortfall) -> str | None:
    names = [*map(quoted, shortfall.get("hours", []))]
    return f"the hours of {joined(names)}" if names else None


def _limited(limits: list[keys.Limit]) -> str:
    return joined(
        [
            f"{limit['name']} is limited to {limit['allowed']:,}"
            + (f" where at least {limit['needed']:,} are needed" if limit["needed"] else "")
            for limit in limits
        ]
    )


def of_search(
    scenario: Scenario,
    model: Model,
    best: keys.Candidate,
    search: keys.Search,
    batch: int | None,
    sized: str = "",
) -> str:
    """`sized` says what for, if not for the demand."""
    found = "The cheapest design" if search["proven"] else "The cheapest design found"
    said = f"{found}{at_batch(batch)} by {model.name} is {offer(scenario, best)}."
    said += _additions(scenario, best) + sized
    if model is not CQN:
        said += f" {on_left_out([best], model)}".rstrip()
    elif other := _by_refined(scenario, best):
        said += f"{other} --model refined sizes the plant by that estimate."
    return f"{said} It has not been simulated: `fms study` does that."


def _by_refined(scenario: Scenario, candidate: keys.Candidate) -> str:
    """To follow the CQN's figure, where the two differ."""
    figures = candidate["analytic"]
    cqn, made = (
        rate(f, scenario.demand.parts) for f in (figures["throughput"], figures["refined"])
    )
    but = f" but not for {joined(figures['left_out'])}" if "left_out" in figures else ""
    said = f" By the refined estimate, which allows for variability{but}, it makes {made}."
    return said if made != cqn else ""


def of_evaluation(scenario: Scenario, candidate: keys.Candidate) -> str:
    demand, throughput = scenario.demand.parts, candidate["analytic"]["throughput"]
    model = WEEKLY if week_of(scenario) else CQN
    verdict = "meets" if throughput >= demand * (1 - 1e-9) else "falls short of"
    said = (
        f"By {model.name} this design makes {rate(throughput, demand / 10)}"
        f" {_parts_a(scenario)}, which {verdict} the demand of {quantity(demand)}."
    )
    if tightest := deciding(candidate["analytic"]):
        verdict = "meets all that" if spare(tightest) >= -1e-9 else "falls short of what"
        more = _in_the_cases(scenario, candidate["analytic"]).removeprefix(". ")
        said += f" {more}. So it {verdict} is asked."
    if scenario.orders:
        said += " That is flat out: only `fms simulate` tells whether the orders are on time."
    if plain := candidate["analytic"].get("plain_cqn"):
        unseen = ["crews", "unmanned hours"] if week_of(scenario) else []
        unseen += ["fixtures"] if scenario.fixtures else []
        sees = f"neither {' nor '.join(unseen)}" if unseen[1:] else f"no {unseen[0]}"
        said += (
            f" The plain queueing network (CQN), which sees {sees}, would say"
            f" {rate(plain, demand / 10)}."
        )
    if model is WEEKLY:
        return f"{said} {on_left_out([candidate], model)}".rstrip()
    return said + _by_refined(scenario, candidate)


def of_simulation(scenario: Scenario, simulated: keys.Simulated) -> str:
    if deadlock := simulated["deadlock"]:
        return f"This design deadlocks. {deadlock['description']} {deadlock['cure']}"
    if not simulated["replications"]:
        return NO_FIGURE
    if has_no_interval(simulated):
        return "These runs are too few or too short for a verdict. Let the tool choose them."
    if cannot_keep_up(simulated):
        return (
            "This design cannot keep up with its orders, so its backlog would grow for ever: it"
            f" {performance(scenario, simulated)}."
        )
    aim = _aim(scenario) if "delivery" in simulated else MEET_DEMAND
    verdict = {"meets": aim.does, "short": "falls short"}.get(
        simulated["verdict"], "is too close to call"
    )
    said = f"In simulation this design {verdict}: it {performance(scenario, simulated)}."
    return said + _on_every_order(scenario, [simulated])


def _on_every_order(scenario: Scenario, runs: list[keys.Simulated]) -> str:
    """Why no design can pass, where all orders must be on time and the runs differ."""
    is_random = any(delivered(run) and run["replications"] > 1 for run in runs)
    said = (
        " With random times some order can always be late, so no runs can show an on_time of 1."
        " Ask for less, such as 0.99."
    )
    return said if scenario.demand.on_time == 1 and is_random else ""


def of_best_share(
    scenario: Scenario, candidates: list[keys.Candidate], tried: list[keys.Trial]
) -> str:
    """To follow a search in which no design passed."""
    runs = [each["simulated"] for each in candidates if "simulated" in each]
    found = [
        (each["on_time"], each["cost"], each["equipment"]) for each in tried if "on_time" in each
    ]
    for each in candidates:
        if (run := each.get("simulated")) and delivered(run):
            found.append((least_on_time(run), each["cost"], each["equipment"]))
    if runs and all(map(cannot_keep_up, runs)) and not tried:
        return " None of them can keep up with the orders."
    if not (scenario.demand.on_time and found):
        return ""
    share, cost, equipment = max(found, key=lambda each: (round(each[0], 3), -each[1]))
    said = (
        f" The best share on time found is {percent(share, 1)}, with {equipment} for"
        f" {money(cost, scenario.currency)} a year."
    )
    if reason := _on_every_order(scenario, runs):
        return said + reason
    fix = " Raise any max_count that it has reached, give more notice or hours, or lower on_time."
    return said + (fix if tried else "")


def of_study(scenario: Scenario, candidates: list[keys.Candidate], rank: int | None) -> str:
    doubt = ""
    if unsure := _unsure(candidates, rank):
        ranks = [str(candidate["rank"]) for candidate in unsure]
        which = f"Candidates {joined(ranks)} are" if ranks[1:] else f"Candidate {ranks[0]} is"
        which = f"{len(ranks)} candidates are" if ranks[5:] else which
        unjudged = all(has_no_interval(candidate["simulated"]) for candidate in unsure)
        why = "not simulated long enough to judge" if unjudged else "too close to call"
        doubt = f" {which}{' cheaper but' if rank else ''} {why}."
    if rank is None:
        return (
            f"No candidate passed: none is shown to {_aim(scenario).do} in simulation.{doubt} `fms"
            f" tune` looks for a design that does.{of_best_share(scenario, candidates, [])}"
        )
    best = candidates[rank - 1]
    does = performance(scenario, best["simulated"])
    return f"{order(scenario, best)}: in simulation it {does}.{doubt}"


def _unsure(candidates: list[keys.Candidate], rank: int | None) -> list[keys.Candidate]:
    """Those that are cheaper than the one recommended, and may meet demand too."""
    cheaper = (c for c in candidates if not rank or c["cost"] < candidates[rank - 1]["cost"])
    return [each for each in cheaper if each["simulated"]["verdict"] == "marginal"]


def of_rough_saving(scenario: Scenario, rough: keys.RoughSaving, pallets: int) -> str:
    return (
        "The design to buy has output to spare: a few short runs suggest that about"
        f" {rough['pallets']:,} of its {pallets:,} pallets would do, which would save roughly"
        f" {money(rough['saving'], scenario.currency)} a year. --tune finds the cheapest design,"
        " and confirms it."
    )


def of_cheaper_miss(scenario: Scenario, candidates: list[keys.Candidate], rank: int) -> str:
    """To follow the recommendation of a candidate that is not the cheapest."""
    cheapest = min(candidates, key=lambda each: each["cost"])
    saving = candidates[rank - 1]["cost"] - cheapest["cost"]
    is_named = _unsure(candidates, rank) == [cheapest]  # by the sentence before
    which = "It" if is_named else f"Candidate {cheapest['rank']}"
    said = (
        f" {which} costs {money(saving, scenario.currency)} a year less, and --tune may find a"
        " small change with which it passes."
    )
    return said if saving > 0 else ""


def of_plain_cqn(scenario: Scenario, candidate: keys.Candidate) -> str:
    """To follow a run under the CQN's assumptions, which the weekly estimate does not make."""
    if not (plain := candidate["analytic"].get("plain_cqn")):
        return ""
    made = rate(plain, scenario.demand.parts)
    other = "the weekly estimate" if week_of(scenario) else "the figure that allows for fixtures"
    return f" So compare it with the plain CQN's {made}, and not with {other}."


def of_shortfall(
    scenario: Scenario, model: Model, shortfall: keys.Shortfall, batch: int | None
) -> str:
    demand = scenario.demand.parts
    reach = "approached, but never reached," if shortfall["most"] > 0.9995 * demand else "made"
    is_estimate = model is not CQN or scenario.fixtures
    none, about = (f"By {model.name}, no", "about ") if is_estimate else ("No", "")
    limits = f": {_limited(shortfall['limits'])} (max_count)" if shortfall["limits"] else ""
    if any(role.whole_steps for role in scenario.roles):
        reach += " if steps could be split"
    if scenario.choices:
        reach += ", with the best shares,"
    return (
        f"{none} design{at_batch(batch)} can make {quantity(demand)} {_parts_a(scenario)}{limits}."
        f" The most that could be {reach} is {about}{rate(shortfall['most'], demand)}."
    ) + (f" It is held down by {hours}." if (hours := _hours(shortfall)) else "")


def of_headroom(
    scenario: Scenario, room: keys.Headroom, beyond_limit: bool, most_pallets: int | None
) -> str:
    demand = scenario.demand.parts
    ceiling = (
        f"{rate(room['ceiling'], demand)} {_parts_a(scenario)}"
        f" ({100 * (room['ceiling'] / demand - 1):+.1f} % on demand)"
    )
    items = joined([f"{item['count']} more {item['item']}" for item in room["next"]])
    cost = money(sum(item["cost"] for item in room["next"]), scenario.currency)
    limit = " (past its max_count)" if beyond_limit else ""
    is_whole = any(role.whole_steps for role in scenario.roles)
    split = "the whole steps where they are" if is_whole else "the work split afresh"
    split = "each step's shares as they are" if scenario.shares else split
    start = f"With more pallets and {split}, output can approach {ceiling}."
    if most_pallets is not None:
        start = (
            f"With {counted(most_pallets, 'pallet')}, the most allowed, and {split},"
            f" output reaches {ceiling}."
        )
    return (
        f"{start} The next purchase is {items}{limit} at {cost} a year, which lifts that to"
        f" {rate(room['next_ceiling'], demand)}."
    ) + (" Other shares, or balanced routing, may make more." if scenario.shares else "")


def of_tuning(
    scenario: Scenario, tuned: keys.Candidate | None, tuning: keys.Tuning, has_quote: bool = False
) -> str:
    """Beside a quote, a saving on a candidate would be taken for one on the quote."""
    searched = counted(tuning["designs"], "design")
    if tuned is None:
        why = f" before the {tuning['stopped']}" if tuning["stopped"] else ""
        why = " before the interruption" if tuning["stopped"] == "interrupted" else why
        does = _aim(scenario).does
        return f"Tuning tried {searched}{why} and found none that {does} in simulation."
    if not tuning["confirmed"] and tuning["saving"] == 0 and not tuning["changes"]:
        return f"Tuning tried {searched}, and has nothing cheaper to offer so far."
    if not tuning["confirmed"]:
        return (
            f"The best of the {searched} tried so far is {offer(scenario, tuned)}. It is NOT"
            " confirmed: check it with `fms simulate`, or tune with more time."
        )
    if has_quote:
        saving = ""
    elif tuning["saving"] is None:
        saving = "No candidate passed."
    elif tuning["saving"] > 0:
        amount = money(tuning["saving"], scenario.currency)
        share = number(round(100 * tuning["saving"] / (tuned["cost"] + tuning["saving"]), 1))
        saving = f"It saves {amount} a year ({share} %) on candidate {tuning['baseline']}."
    elif tuning["saving"] < 0:
        saving = (
            f"It costs {money(-tuning['saving'], scenario.currency)} a year more than candidate"
            f" {tuning['baseline']}, which passed its first simulation but was not confirmed."
        )
    else:
        saving = f"It saves nothing on candidate {tuning['baseline']}."
    return (
        f"{order(scenario, tuned)}, the cheapest found after simulating {searched}: on fresh"
        f" random numbers it {performance(scenario, tuned['simulated'])}. {saving}"
    ).rstrip()


def of_fallback(scenario: Scenario, passed: keys.Candidate) -> str:
    """To follow a tuning that confirmed nothing."""
    return (
        f" Candidate {passed['rank']} {_aim(scenario).did} in its first simulation, which"
        f" tuning has not confirmed: {offer(scenario, passed)}."
    )


def has_no_interval(simulated: keys.Simulated) -> bool:
    return simulated["verdict"] == "marginal" and simulated["low"] == 0
