"""The templates, and the one way by which text gets into them."""

import re
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from workbench.reports.grid import shown
from workbench.results.reading import Reading, printable

_COMMAND = re.compile(r"`(fms [a-z]+)`")


def render(template: str, reading: Reading, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(shown=partial(shown, reading=reading), **values)


def _text(value: object) -> Markup:

    if isinstance(value, Markup):
        return value
    return escape(printable(str(value)))


def _sentence(text: str) -> Markup:
    """Escaped, with our own commands set as code."""
    escaped = str(_text(text)).replace(" %", "\xa0%")
    return Markup(_COMMAND.sub(r"<code>\1</code>", escaped))


_TEMPLATES = Environment(
    loader=PackageLoader("workbench.reports"),
    autoescape=True,
    finalize=_text,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["sentence"] = _sentence
