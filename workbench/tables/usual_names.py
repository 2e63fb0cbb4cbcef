"""What ERP systems and people call the columns that both routings and logs have."""

import re

from workbench.tables.values.units import stem

# The surest first. Case and spacing do not count.
MACHINE_NAMES = (
    "machine, machine type, work center, work centre, arbpl, work ctr, wc, work cntr, resource"
    " group, resource, costing resource, workstation, station, centre, center, machine center,"
    " machine centre, machine group, work center group, equipment, arbeitsplatz, maschine, cell"
)
BASE_QUANTITY_NAMES = "base quantity, base qty, bmsch, basismenge, process qty, process quantity"

_IDENTIFYING = ("no", "nr", "num", "number", "id", "code", "name")


def heading_key(heading: str, identifies: bool = True) -> str:
    """A heading's letters, less its unit, Odoo's path and, if it `identifies`, a last "no."."""
    bare = re.sub(r"(?i)^operations?(?:_ids)?/(?!act)|/(?:id|name|display.name)$", "", heading)
    words = stem(bare).split()
    while identifies and len(words) > 1 and words[-1] in _IDENTIFYING:
        words.pop()
    return "".join(words)


def keys_in(names: str) -> list[str]:
    return [re.sub(r"[ /]", "", name).casefold() for name in names.split(",")]
