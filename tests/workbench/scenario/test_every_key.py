"""Every key, found from the models themselves, survives each way of writing a scenario."""

import tomllib

import pytest
from openpyxl import load_workbook

import workbench
from tests.workbench.scenario.builders import EVERYTHING
from workbench.scenario import load_scenario
from workbench.scenario.files.toml_writer import as_toml
from workbench.scenario.keys.base import described, given_keys
from workbench.scenario.keys.parts import Export
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.workbook.writer import as_workbook

# What everything.toml cannot hold beside its own keys. A new key goes there or here.
MORE = [
    'question=[{place="r.csv, line 1", message="Is `FPY` a yield?"}]',
    "part.Cover.lot=12",
    "part.Cover.route.1.setup=20",
    "part.Gehäuse.route.2.setup=0.5 h",
    "part.Gehäuse.route.2.lot=8",
    "part.Gehäuse.route.2.probability=25 %",
    "machine.Drill.whole_steps=true",
    'part.Cover.route.2.tools=["T7", 12]',
    'tool=[{name="T7", slots=3, cost=120}]',
    "transport.layout.unit=ft",
    "transport.speed=1.2 m/s",
    "machine.CMM.min_count=1",
    "*.time_factor=1.05",
    'machine.CMM.hours=["Mon-Fri 06:00-12:00, 12:30-22:00", "Sat 06:00-12:00"]',
    "transport.hours=Mon-Sat",
    'crew=[{name="Loaders", hours="Mon-Fri 06:00-22:00", cost=9, min_count=2, max_count=3}]',
    'crew.Loaders.alternative=[{name="Nights", hours="Mon-Fri 14:00-06:00", cost=12}]',
    "load_unload.crew=Loaders",
    "storage.cost=900",
    "demand.max_lead_time=30 h",
    'demand.case=[{name="Boom", parts=130}, {name="Covers", mix={Cover=1.125, "Gehäuse"=0.5}}]',
    'finance={rate="8 %", life=10, periods=240, today=41.5, growth=0.05}',
    *(f"machine.CMM.{each}" for each in ("price=9000", "life=6", "rate=0.05", "owned=1")),
    "machine.Fräse.failures.clock=calendar",
    "load_unload.attended=30 s",
    "machine.Drill.crew=Loaders",
    "machine.Drill.also_does={CMM=1.5}",
    'part.Cover.route.1.also=[{machine="Drill", workload=30, setup=0, attended=2, tools="T7"},'
    ' {machine="CMM"}]',
    "part.Cover.route.1.attended=1",
    "part.Cover.route.1.scrap=2 %",
    "rules.routing=planned",
    'load_unload.alternative=[{name="Robot", workload=1, cost=20000}]',
]
SCENARIO = load_scenario(EVERYTHING, MORE)
RIVAL = SCENARIO.with_overrides(
    [
        "maintenance.repairers=",
        "maintenance.crew=Loaders",
        "demand.open_orders=40",
        'orders={size=20, notice="3 d", gaps={distribution="erlang", phases=2}, notice_factor=0.9}',
        "part.Cover.order_size=5",
        "demand.on_time=95 %",
        "rules.release=fifo",
        "rules.queues=due",
        'fixture=[{name="Plate", cost=900, min_count=2, max_count=9}, {name="007", cost=5}]',
        "part.Gehäuse.fixture=Plate",
        "part.Gehäuse.per_pallet=2",
        "part.Gehäuse.load=45 s",
        "part.Cover.route=",
        'part.Cover.clamping=[{fixture="007", per_pallet=4, load=2, route=[{machine="Drill",'
        ' workload=3, setup=9, lot=5, probability=0.5, tools=["T7"], time="constant"}]},'
        ' {route=[{machine="CMM", workload=1}]}]',
    ]
)
BOOKED = SCENARIO.with_overrides(
    [
        "demand.case=",
        'orders.lines="order,part,quantity,release,due,priority,completed\\n=1,Cover,9,2027-03-01,'
        '2027-03-09,2,2027-03-08 14:30\\n,Gehäuse,4,2027-03-02 06:00,2027-03-05,,\\n"',
        "orders.closed=2027-03-03 to 2027-03-04; 2027-03-08",
    ]
)


def all_keys(model):
    """Each key's description. Those that name files are replaced by what the files hold."""
    for name, about in described(model).items():
        is_file = about.on_reading or (about.table and issubclass(about.table, Export))
        if name not in ("file", "sheet", "column") and not is_file:
            yield about
            yield from all_keys(about.table) if about.table else ()


def test_the_sample_has_every_key():
    given = {about.order for each in (SCENARIO, RIVAL, BOOKED) for about, _ in given_keys(each)}
    assert {about.help for about in all_keys(ScenarioKeys) if about.order not in given} == set()


@pytest.mark.parametrize("scenario", [SCENARIO, RIVAL, BOOKED])
def test_every_key_survives_toml_to_workbook_to_toml(tmp_path, scenario):
    first = as_toml(scenario.to_dict())
    (tmp_path / "plant.xlsx").write_bytes(
        as_workbook(load_scenario(tomllib.loads(first)).to_dict())
    )
    again = load_scenario(tmp_path / "plant.xlsx")
    assert again == scenario
    assert as_toml(again.to_dict()) == first


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_a_report_shows_a_scenario_with_every_key(tmp_path, suffix):
    workbench.check(SCENARIO).save(tmp_path / f"report.{suffix}")
    if suffix == "html":
        page = (tmp_path / "report.html").read_text(encoding="utf-8").replace("\xa0", " ")
        for words in ("MTBF 2,400 min", "set-up 30 min; lot 8", "repairers 1", "speed 1.2 m/s"):
            assert words in page
    else:
        rows = load_workbook(tmp_path / "report.xlsx")["Inputs"].iter_rows(values_only=True)
        assert {("Maintenance", "repairers", 1, "people"), ("Cover", "lot", 12, "parts")} < set(
            rows
        )
