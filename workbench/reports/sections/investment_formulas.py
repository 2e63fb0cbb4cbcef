"""The investment as spreadsheet formulas over the purchase list, for a controller to change.

They restate `workbench.models.investment`. Each cell also holds the result's own figure.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.reports.blocks import Calculation, Entry, Table
from workbench.results.format import Baseline, Candidate, Investment, Purchase
from workbench.results.investment import saving_name
from workbench.results.labels import Style
from workbench.results.view import ResultView

LONGEST_LIFE = 50

_NOTE = (
    "Change the yellow cells, and this sheet follows. The design is not searched again, and the"
    " other sheets keep the study's figures."
)
_ON_THE_BASELINE = " If you change what is owned, change the baseline's numbers and parts too."
_TERMS: dict[str, tuple[str, Style]] = {
    "rate": ("Interest a year", "share"),
    "life": (f"Life, up to {LONGEST_LIFE} years", "count"),
    "periods": ("Periods a year", "exact"),
    "today": ("A part today", "money"),
    "growth": ("Demand's growth a year", "share"),
}
_AS_IT_GROWS = (
    "{gain}+{today}*{periods}*(MIN({most},{demand}*(1+{growth})^({@year}-1))-MIN({most},{demand})"
    "-MIN({able},{asked}*(1+{growth})^({@year}-1))+MIN({able},{asked}))"
)


def calculation(view: ResultView, design: Candidate) -> Calculation:
    terms, found = view.scenario.get("finance", {}), design.get("investment")
    growth = found.get("growth") if found else None
    used = (key for key in _TERMS if key in terms and (growth or key != "growth"))
    given = [Entry(key, *_TERMS[key], terms[key]) for key in used]
    if "periods" in terms:
        given.append(Entry("demand", "Parts a period", "exact", view.demand))
    lines, note = [list(_line(each, terms)) for each in design["purchases"]], _NOTE
    if found and (baseline := found.get("baseline")):
        note += _ON_THE_BASELINE
        counts = {(each["kind"], each["item"]): each["count"] for each in baseline["items"]}
        for line, each in zip(lines, design["purchases"], strict=True):
            count = counts.get((each["kind"], each["item"]), 0)
            line.insert(3, Entry("kept", "In the baseline", "count", count))
        given += _of_baseline(design, baseline)
    if growth:
        given += [
            Entry("most", "The most parts a period of this design", "number", growth["most"]),
            Entry("able", "The most of the baseline", "number", growth["baseline_most"]),
            Entry("asked", "Today's demand for its parts", "number", growth["baseline_demand"]),
        ]
    tables = [Table("Purchases", lines)]
    if found:
        years = [list(_year(found, year)) for year in range(LONGEST_LIFE + 1)]
        tables.append(Table("Cash at the end of each year", years))
    title = f"The investment. {view.subject(design)}"
    return Calculation("Investment", title, note, [*given, *_results(design)], tables)


def _of_baseline(design: Candidate, baseline: Baseline) -> list[Entry]:
    """It may use what the design does not, such as another shift pattern."""
    listed = {(each["kind"], each["item"]) for each in design["purchases"]}
    other = [
        each["cost"] for each in baseline["items"] if (each["kind"], each["item"]) not in listed
    ]
    return [
        Entry("makes", "Parts a period that the baseline makes", "number", baseline["makes"]),
        Entry("other", "Its yearly costs that are not listed below", "money", sum(other)),
    ]


def _results(design: Candidate) -> Iterator[Entry]:
    yield Entry("capital", "Capital", "money", design["capital"], "SUM({paid})")
    yield Entry("yearly", "Cost a year", "money", design["cost"], "SUM({cost})")
    if (per_part := design.get("cost_per_part")) is not None:
        yield Entry("", "Cost a part", "money", per_part, "{yearly}/({demand}*{periods})")
    if not (found := design.get("investment")):
        return
    today = "{today}*{demand}*{periods}"
    if baseline := found.get("baseline"):
        cost = "SUMPRODUCT({kept},{running})+{other}+{today}*MAX({demand}-{makes},0)*{periods}"
        yield Entry("baseline", "The baseline's cost a year", "money", baseline["cost"], cost)
        today = "{baseline}"
    saving = today + "-SUMPRODUCT({count},{running})"
    yield Entry("gain", saving_name(found), "money", found["saving"], saving)
    payback = 'IF({capital}=0,"no capital",IF(INDEX({sum},{life}+1)<-0.005,"never",MAX({even})))'
    years = _or(found["payback"], "never") if design["capital"] else "no capital"
    yield Entry("", "Payback in years", "number", years, payback)
    yield Entry("", "NPV", "money", found["npv"], "NPV({rate},{flow})*(1+{rate})")
    irr = f'IFERROR(IRR({{flow}},{_or(found["irr"], 0.1):.2f}),"none")'
    yield Entry("", "IRR", "share", _or(found["irr"], "none"), irr)


def _or(value: float | None, otherwise: str | float) -> str | float:
    return otherwise if value is None else value


def _line(line: Purchase, terms: Mapping[str, Any]) -> Iterator[Entry]:
    def term(name: str, key: str, heading: str) -> Entry:
        """The plant's own, unless this item has another."""
        value: Any = line.get(key, terms.get(key, 1 if key == "life" else 0))
        follows = f"{{{key}}}" if value == terms.get(key) else ""
        return Entry(name, heading, _TERMS[key][1], value, follows)

    yield Entry("", "Item", "text", line["item"])
    yield Entry("count", "Number", "count", line["count"])
    yield Entry("owned", "Owned", "count", line.get("owned", 0))
    yield Entry("price", "Price each", "money", line.get("price", 0))
    yield term("lasts", "life", "Life in years")
    yield term("interest", "rate", "Interest")
    yield Entry("running", "Running cost each, a year", "money", line["running"])
    paid = "{@price}*MAX({@count}-{@owned},0)"
    yield Entry("paid", "Capital", "money", line.get("capital", 0), paid)
    cost = "{@count}*{@running}-PMT({@interest},{@lasts},{@paid})"
    yield Entry("cost", "Cost a year", "money", line["cost"], cost)


def _year(found: Investment, year: int) -> Iterator[Entry]:
    """The years past the life are blank, until a longer one is typed in."""
    years = found["years"]
    known: Mapping[str, Any] = years[year] if year < len(years) else {}
    values = {**known, "flow": known and known["saving"] - known["spent"] + known["value_left"]}
    payback = found["payback"] or 0.0

    def entry(name: str, heading: str, key: str, formula: str) -> Entry:
        value = values[key] if known else ""
        return Entry(name, heading, "money", value, f'IF({{@year}}="","",{formula})')

    before = "{^sum}+" if year else ""
    again = "SUMPRODUCT({paid}*(MOD({@year},{lasts})=0))"
    left = "SUMPRODUCT({paid}*MOD(-{life},{lasts})/{lasts})"
    yield Entry("year", "Year", "count", year if known else "", f'IF({year}>{{life}},"",{year})')
    saving = _AS_IT_GROWS if "growth" in found else "{gain}"
    yield entry("saving", "Saving", "saving", saving if year else "0")
    yield entry("spent", "Purchases", "spent", f"IF({{@year}}<{{life}},{again},0)")
    yield entry("sum", "Cumulative cash", "cumulative", before + "{@saving}-{@spent}")
    yield entry("left", "Value left", "value_left", f"IF({{@year}}={{life}},{left},0)")
    yield entry("flow", "Cash with the value left", "flow", "{@saving}-{@spent}+{@left}")
    crosses = 'IF(AND({^sum}<-0.005,{@sum}>=-0.005),{^year}-{^sum}/({@sum}-{^sum}),"")'
    even = f'IF({{@year}}="","",{crosses})' if year else '""'
    is_even = year > 0 and year - 1 < payback <= year
    yield Entry("even", "Breaks even at", "number", payback if is_even else "", even)
