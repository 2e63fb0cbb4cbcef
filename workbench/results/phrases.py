"""Numbers and lists as people write them."""

from collections.abc import Sequence


def money(amount: float, currency: str = "") -> str:
    """A sign such as $ goes before the amount, and a code such as EUR after it."""
    figure = f"{abs(amount):,.0f}" if abs(amount) >= 1000 else f"{round(abs(amount), 2):g}"
    sign = "-" if amount < 0 else ""
    return f"{sign}{figure} {currency}" if currency[-1:].isalpha() else f"{sign}{currency}{figure}"


def rate(throughput: float, demand: float) -> str:
    """A throughput, with enough decimals to tell a twentieth of a percent of demand."""
    decimals = next((n for n in range(9) if demand * 10**n >= 2000), 9)
    return f"{throughput:,.{decimals}f}"


def number(value: float) -> str:
    """Four significant digits, or all of the whole part."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def at_batch(batch: int | None) -> str:
    """What a claim about all designs must add when only one batch size was searched."""
    return f" with a batch size of {batch}" if batch else ""
