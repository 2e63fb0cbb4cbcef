"""What a result says of a quote, in words that need no manual."""

from collections.abc import Callable, Iterator
from typing import Literal

from workbench.results.delivery import asked, delivered
from workbench.results.format import Purchase, QuoteLine, Spare
from workbench.results.phrases import counted, joined, percent, rough_percent, some
from workbench.results.purchases import so_many
from workbench.results.view import ResultView, measured

Naming = Callable[[str], str]

_MOST_NAMED = 5
_STANDINGS = {
    "falls short": "falls short",
    "too close to call": "is too close to call",
    "deadlocks": "jams in simulation",
}


def headline(view: ResultView) -> str:
    """For a result with a confirmed design to set the quote against."""
    saved, capital = (saving(view, key) for key in ("cost", "capital"))
    if view.data["quote"]["broken_limits"]:
        return "Change the quote: it breaks a limit of the plant"
    if not passes(view):
        return f"Change the quote: it {_standing(view)}"
    if saved <= 0 and view.data["tuning"]["stopped"]:
        return f"The quote {view.aim.does}, but the search for a cheaper design was stopped"
    if saved <= 0:
        return f"Accept the quote: nothing cheaper was found that {view.aim.does}"
    if capital > 0:
        return f"Cut the quote by {view.money(capital)} of capital"
    return f"Change the quote, and save {view.money(saved)} a year"


def findings(view: ResultView, naming: Naming = str) -> str:
    """Its verdict, what to strike and to add, the money, and what the extra would buy."""
    return " ".join(_findings(view, naming))


def passes(view: ResultView) -> bool:
    return view.standing(view.data["quoted"]) == "meets demand"


def saving(view: ResultView, key: Literal["cost", "capital"]) -> float:
    return round(sum(line[key] for line in view.data.get("against", [])), 6)


def _standing(view: ResultView) -> str:
    if passes(view):
        return view.aim.does
    return _STANDINGS.get(view.standing(view.data["quoted"]), "was not simulated long enough")


def _findings(view: ResultView, naming: Naming) -> Iterator[str]:
    check, lines = view.data["quote"], view.data.get("against", [])
    telling, said = _telling(check["spare"]), f"The quote {_standing(view)}"
    missed = [each for each in telling if (each["quoted"] or 0.0) < 0]
    if missed and view.standing(view.data["quoted"]) == "falls short":
        said += f", by {joined([_on(each, naming) for each in missed])}"
    if (run := view.data["quoted"].get("simulated")) and run["deadlock"]:
        said += ": its pallets block one another, and it stops"
    yield f"{said}."
    if view.on_time and (found := delivered(measured(view.data["quoted"]))):
        share, wanted = percent(found["on_time"], 1), asked(view.required)
        yield f"It has {share} of the orders on time, against the {wanted} asked."
    if broken := check["broken_limits"]:
        yield f"It cannot be recommended, since it {some(broken, 3)}."
    if not lines:
        yield "No design was confirmed to set it against."
        return
    strike, add = (_listed(view, lines, sign, naming) for sign in (1, -1))
    yield from [f"It lacks {add}."] if add and not passes(view) else []
    yield from [f"Strike {strike}."] if strike else []
    yield from [f"In exchange, add {add}."] if add and passes(view) else []
    if not (strike or add) and check["changes"]:
        yield "Its counts are right, but they must be set up otherwise: the full report says how."
    elif not (strike or add):
        so_far = " before the search was stopped" if view.data["tuning"]["stopped"] else ""
        yield f"Nothing that can be struck was found{so_far}."
    if saved := saving(view, "cost"):
        yield f"In all that {_money(view, saved, saving(view, 'capital'))}."
    if saved > 0 and passes(view):
        has, left = [_on(x, naming) for x in telling], [_share(x["needed"]) for x in telling]
        yield f"Its safety margin is {joined(has)}, and after the changes {joined(left)}."


def _telling(spare: list[Spare]) -> list[Spare]:
    """The usual output, and what each design meets least. A share on time alone stops at 100 %."""
    sides: tuple[Literal["quoted", "needed"], ...] = ("quoted", "needed")
    least = [min(spare, key=lambda x: x[side] or 0.0, default=None) for side in sides]
    return [each for at, each in enumerate(spare) if not at or each in least]


def _on(spare: Spare, naming: Naming) -> str:
    return f"{_share(spare['quoted'])} on {naming(spare['requirement'])}"


def _share(margin: float | None) -> str:
    size = abs(margin or 0.0)
    return percent(size) if size >= 1 else rough_percent(size)


def _money(view: ResultView, cost: float, capital: float) -> str:
    a_year, once = view.money(abs(cost)), view.money(abs(capital))
    said = f"saves {a_year} a year" if cost > 0 else f"costs {a_year} a year more"
    if not capital:
        return said
    first = f"saves {once} of capital" if capital > 0 else f"takes {once} more capital"
    return f"{first}. With capital spread over its life, it {said}"


def _listed(view: ResultView, lines: list[QuoteLine], sign: int, naming: Naming) -> str:
    """The dearest first. Parts in process follow the pallets, and nobody orders them."""
    own = [x for x in lines if sign * (x["quoted"] - x["needed"]) > 0 and x["kind"] != "wip"]
    said = []
    for line in sorted(own, key=lambda each: -abs(each["cost"]))[:_MOST_NAMED]:
        count, item = abs(line["quoted"] - line["needed"]), naming(line["item"])
        bought = Purchase(item=item, kind=line["kind"], count=count, unit_cost=0.0, cost=0.0)
        is_kind = line["kind"] in ("fixture", "tool")
        paid = f"{view.money(abs(line['cost']))} a year"
        if line["capital"]:
            paid = view.money(abs(line["capital"]))
        said.append(f"{f'{count:,} {item}' if is_kind else so_many(bought, count)} ({paid})")
    rest = len(own) - len(said)
    return joined([*said, *([counted(rest, "smaller item")] if rest else [])])
