"""The keys of money: a quote for anything that is bought, and the terms of the investment."""

from typing import Annotated

from pydantic import BeforeValidator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.values import Positive, whole


def _rate(given: object) -> float:
    if (amount := values.share(given)) >= 1:
        raise ValueError(f"must be below 1, not {values.shown(given)}. For 8 % a year, write 0.08.")
    return amount


Money = Annotated[float, *values.up_to(limits.COST), Holds("money")]
Rate = Annotated[float, BeforeValidator(_rate), values.FRACTION_SCHEMA, Holds("share")]
Years = Annotated[int, whole(1, limits.LIFE)]


class Priced(Keys):
    """Gives a table with a yearly `cost` a purchase price too. `quote_of` reads the two."""

    price: Money | None = key(
        "Purchase price of one. Its annuity is added to the yearly `cost`.",
        otherwise="none",
        after="cost",
    )
    life: Years | None = key(
        "Years until it must be bought again.",
        otherwise="`finance.life`",
        unit="years",
        after="cost",
        shown="if used",
    )
    rate: Rate | None = key(
        "Interest a year in its annuity.", otherwise="`finance.rate`", after="cost", shown="if used"
    )


class Ownable(Priced):
    """The same, for what may be there already."""

    owned: Annotated[int, whole(0, limits.PALLETS)] | None = key(
        "How many are already there. They are kept, and pay their `cost` but not their `price`.",
        otherwise="0",
        after="cost",
    )


class Finance(Keys):
    """The terms on which prices become yearly costs, and the investment is judged."""

    rate: Rate | None = key('Interest a year, such as 0.08 or "8 %". May be 0.')
    life: Years | None = key(
        "Years over which a price is spread, and the investment is judged.", unit="years"
    )
    periods: Positive | None = key(
        "Demand periods in a year. Gives the cost per part.", unit="a year", label="periods a year"
    )
    today: Money | None = key(
        "What a part costs that is not made here. Gives payback, NPV and IRR.", label="a part today"
    )
    growth: Rate | None = key(
        "Demand's growth in a year. `fms plan` buys for it, and payback and NPV follow it.",
        otherwise="0",
        label="demand's growth a year",
    )
