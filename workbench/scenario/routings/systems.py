"""What is known of particular ERP systems' routings, and where it is documented.

Headings are listed with commas, the surest first. Case, spacing and a table's name do not count.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.tables.column import Heading
from workbench.tables.usual_names import heading_key


class Caveat(NamedTuple):
    """Where a cell of `column` does not match `usual`, the figures `of` some others are unsure."""

    column: str
    usual: str
    of: str
    because: str


@dataclass(frozen=True)
class System:
    signs: Sequence[str] = ()  # a table is this system's if it has all the headings of any one
    columns: Mapping[str, str] = field(default_factory=dict)  # by the key that they hold
    unit: str = ""  # of the workload, where the table gives none
    routes: str = ""  # these tell a part's routes apart
    branches: str = ""  # and these its main route, number 0, from stretches that branch off it
    percentages: str = ""  # these are in percent, though their headings do not say so
    surplus: str = ""  # this scrap is what is started on top, as a share of the good parts
    harmless: str = ""
    caveats: Sequence[Caveat] = ()


# "Handling Lot Sizes in Production" in Microsoft's manual, and RunTimePer in the source of the
# table "Prod. Order Routing Line": a part takes Run Time / Lot Size, in which 0 means 1, and the
# set-up is not divided. "No." is the work or machine centre, "Work Center No." the latter's parent.
# A step starts 1 + Scrap Factor % times the parts that leave it.
_BUSINESS_CENTRAL = System(
    signs=(
        *("Routing No., No.", "Routing, No., Run Time", "Routing No., Work Center No., Run Time"),
        *("Operation No., Type, No.", "Run Time Unit of Meas. Code", "Arbeitsplannr., Nr."),
    ),
    columns={"machine": "No., Nr.", "per": "Lot Size, Losgröße"},
    routes="Version Code, Versionscode",
    surplus="Scrap Factor, Ausschussfaktor",
    harmless="Routing Link Code, Sequence No. (Forward), Sequence No. (Backward)",
)
# Too few of its headings to be sure, as a hand-made sheet may have them too.
LIKE_BUSINESS_CENTRAL = [
    f"{name}, Run Time, Lot Size" for name in ("Operation No.", "Work Center No.", "Routing No.")
]
# addons/mrp/models in github.com/odoo/odoo: mrp_routing.py, and _get_duration_expected in
# mrp_workorder.py. A cycle is in minutes, is for `capacity` pieces, and is multiplied by
# 100 / time_efficiency. In mode "auto" the manual duration holds only until there are work orders.
_GUESSES = "time_cycle_manual, Manual Duration, Default Duration, Manuelle Dauer"
_MODES = "time_mode, Duration Computation, Berechnung der Dauer"
_CAPACITIES = "workcenter_id/default_capacity, workcenter_id/capacity, Work Center/Capacity"
ODOO = System(
    signs=f"time_cycle, {_GUESSES}, {_MODES}, {_CAPACITIES}".split(", "),
    columns={
        "workload": f"time_cycle, Duration, Dauer, {_GUESSES}",
        "per": f"{_CAPACITIES}, Arbeitsplatz/Kapazität, default_capacity, Capacity",
        "efficiency": "workcenter_id/time_efficiency, Work Center/Time Efficiency, time_efficiency",
    },
    unit="min",
    routes="Reference, Referenz, code, bom_id/code",
    harmless=f"{_GUESSES}, time_mode_batch, workorder_count, Work Orders, workcenter_id/oee_target,"
    " bom_line_ids/product_qty, BoM Lines/Quantity",
    caveats=(
        Caveat(
            _MODES,
            "manu|fixed",
            _GUESSES,
            'Odoo then computes the time from past work orders, and exports that as "Duration".'
            " The time that was read is only its first guess",
        ),
    ),
)
# "Standard Value Editing" and "Sequences" on help.sap.com: the work centre's standard value key
# says what the six standard values are, and a sequence other than the standard one replaces some of
# its steps or runs beside them. The fields' names, and that VGW01 and VGW02 are usually the set-up
# and the machine time, are from others' listings of table PLPO, on docsfortec.com and queryviz.io.
_SAP = System(
    signs=(
        *("MATNR", "PLNNR", "VORNR", "ARBPL", "VGW01", "VGW02", "OpAc", "Control key"),
        *("Material, Base quantity", "Material, Base qty", "Material, Basismenge"),
        "Material, Operation/Activity",
    ),
    columns={"workload": "VGW02", "unit": "VGE02", "setup": "VGW01", "setup unit": "VGE01"},
    routes="WERKS, PLNNR, PLNAL, Group counter",
    branches="PLNFL, APLFL, Sequence, Sequence no., Seq., Seq. no., Folge",
    percentages="AUFAK",
    harmless="MANDT, WERKS, BUKRS, EKORG, STEUS, PLNKN, ZAEHL, ARBID, LAR01, LAR02, LAR03, LOSVN,"
    " LOSBS, ANZMA, PEINH, SAKTO, PLIFZ, MINWE, ZWNOR, ZWMIN, ZTNOR, ZTMIN, ZLMAX, ZLPRO, FLGAT,"
    " ANZZL, STATU, VERWE, KOSTL",
    caveats=(
        Caveat(
            "VGWTS, Standard value key, Std value key, Std val. key, Vorgabewertschlüssel",
            "SAP1",
            "VGW01, VGW02, Standard value 1, Standard value 2",
            "This key says what the first two standard values are. They were read as under SAP1 in"
            " every row, as the set-up and the machine time",
        ),
    ),
)
SYSTEMS = (_BUSINESS_CENTRAL, ODOO, _SAP)


def system_of(headings: Sequence[Heading]) -> System:
    """The system that wrote a table, or one of which nothing is known."""
    known = (each for each in SYSTEMS if shows(each.signs, headings))
    return next(known, System())


def shows(signs: Sequence[str], headings: Sequence[Heading]) -> bool:
    return any(all(among(name, headings) for name in sign.split(",")) for sign in signs)


def among(names: str, headings: Sequence[Heading]) -> list[Heading]:
    """The columns that have these names, in the order of the names."""
    keys = [heading_key(name.strip(), False) for name in names.split(",") if name]
    return [each for key in keys for each in headings if heading_key(each.name, False) == key]
