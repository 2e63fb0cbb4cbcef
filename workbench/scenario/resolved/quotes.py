"""What a thing costs to buy and to run, and what that comes to in a year."""

import math
from dataclasses import dataclass

from workbench.scenario.keys.money import Finance, Priced


@dataclass(frozen=True)
class Quote:
    """For one unit. Each of the `owned` ones is kept, and pays only its yearly `running` cost."""

    running: float = 0.0
    price: float = 0.0
    life: int = 1
    rate: float = 0.0
    owned: int = 0

    @property
    def annuity(self) -> float:
        """The payment at the end of each year of its life that is worth its price today."""
        if not self.rate:
            return self.price / self.life
        return self.price * self.rate / -math.expm1(-self.life * math.log1p(self.rate))

    @property
    def yearly(self) -> float:
        return self.running + self.annuity

    @property
    def credit(self) -> float:
        """What the owned ones cost less than new ones, in a year."""
        return self.owned * self.annuity


NO_QUOTE = Quote()


def quote_of(keys: Priced, finance: Finance | None) -> Quote:
    """The checks see to it that a price has a life and a rate."""
    terms = (finance.given() if finance else {}) | keys.given()
    if not terms.get("price"):
        return Quote(terms.get("cost", 0.0), owned=terms.get("owned", 0))
    given = {name: terms[name] for name in ("price", "life", "rate", "owned") if name in terms}
    return Quote(terms.get("cost", 0.0), **given)


def is_priced(keys: Priced | None) -> bool:
    return bool(keys and keys.given().keys() & {"cost", "price"})
