"""The pages for the board and for a vendor."""

import copy
import gzip
import html
import json
import re
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

import workbench
from tests.workbench.reports.results import KINDS, LONG, NAMES, cell, result
from workbench.cli import main
from workbench.reports.page import as_handout
from workbench.results.investment import bearable_fall
from workbench.results.view import ResultView

AUDIENCES = ("board", "vendor")
RELEASED = Path(__file__).parents[2] / "released"
SAVED = [
    path
    for command in ("study", "design", "evaluate", "simulate", "audit", "tune", "stress", "sweep")
    for path in sorted(RELEASED.glob(f"*/{command}.json*"))
]
JARGON = re.compile(r"(?i)CQN|candidate|queueing|tuning|tuned|stage 1|replication|\w_\w|`|--|MTBF")
RUN = {"engine": "compiled", "jobs": 1}


def words(data, audience="board"):
    body = as_handout(data, audience).partition("<body")[2].partition(">")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def risks(data):
    section = as_handout(data, "board").partition("largest risks")[2].partition("</ol>")[0]
    return re.findall("<strong>(.*?)</strong>", section)


@cache
def _purchase():
    """One mill is owned. Two more and a drill take 700,000, and the parts cost 288,000 today."""
    terms = ["finance={rate=0.08, life=10, periods=240, today=12}", "machine.Mill.owned=1"]
    terms += ["machine.Mill.price=300000", "machine.Mill.cost=20000", "machine.Drill.price=50000"]
    terms += ["machine.Drill.cost=5000", "pallet.wip_cost=0"]
    stations = [{"name": "Mill", "machines": [3]}, {"name": "Drill", "machines": [2]}]
    design = {"pallets": 8, "vehicles": 1, "stations": stations}
    return workbench.simulate(cell(), design, overrides=terms, **RUN).data


def purchase():
    return copy.deepcopy(_purchase())


def test_the_board_is_told_what_is_bought_for_how_much_and_when_it_pays():
    said, running = words(purchase()), 3 * 20_000 + 2 * 5000 + 6000 + 8 * 500
    today = 100 * 240 * 12 + 20_000
    for expected in (
        "For the board, 15 January 2027",
        "Invest $700,000 to make 100 parts in 16 h of working time",
        "Item Add Keep Capital ($) Mill 2 1 600,000 Drill 2 100,000 AGV 1 no price",
        "Total 700,000",
        "The capital leaves out what has no price: AGV and Pallet.",
        f"Payback {700_000 / (today - running):.1f} years",
        f"Carrying on as today costs ${today:,} a year",
        f"This design costs ${running:,} a year to run, which is ${today - running:,} less",
        "No other design was compared",
    ):
        assert expected in said
    assert "Recommended" not in said


def test_a_purchase_that_does_not_earn_its_interest_is_not_recommended():
    data = copy.deepcopy(result("tuned").data)
    dear = purchase()
    dear["candidates"][0]["investment"].update(npv=-5000.0, payback=None)
    data.update(scenario=dear["scenario"], tuned=dear["candidates"][0])
    said = words(data)
    assert "Recommended" not in said
    assert "Payback Never" in said
    assert risks(data)[0] == "It does not earn its cost."


def test_at_the_fall_in_demand_that_it_can_bear_the_npv_is_zero():
    data = purchase()
    parts = 100 * (1 - bearable_fall(ResultView(data)))
    lower = workbench.evaluate(data["scenario"], data, overrides=[f"demand.parts={parts!r}"])
    assert 0 < parts < 100
    assert lower.chosen["investment"]["npv"] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_design_that_passed_is_recommended_or_sent_for_quotation(kind):
    data = result(kind).data
    board, vendor = (words(data, each) for each in AUDIENCES)
    is_recommended = kind in ("study", "plan", "tuned", "stress", "orders")
    assert ("Recommended" in board) == is_recommended
    if "One design tested" in board:
        assert result(kind).chosen["simulated"]["verdict"] == "meets"
    elif not is_recommended:
        assert "No recommendation" in board
        assert "Draft" in vendor
        assert not re.search("What to buy|Invest |Spend ", board)
    assert ("For quotation" in vendor) != ("Draft" in vendor)
    assert len(risks(data)) == (0 if "nothing to approve" in board else 3)
    assert not JARGON.findall(board.replace("$a_$", ""))


@pytest.mark.parametrize("verdict", ["short", "marginal", "deadlock"])
def test_longer_runs_can_take_a_recommendation_back(verdict):
    data = copy.deepcopy(result("tuned").data)
    data.update(stress=result("stress").data["stress"] | {"verdict": verdict}, margins=[])
    assert "No recommendation" in words(data)
    assert ("Mill" in words(data, "vendor")) == (verdict == "marginal")


def stressed(**changes):
    keys = {
        "demand": ("Demand", "demand.parts"),
        "mill": ("Mill time", "machine.Mill.workload"),
        "drill": ("Drill time", "machine.Drill.time_factor"),
        "mtbf": ("Drill MTBF", "machine.Drill.failures.mtbf"),
        "mix": ("Share of Cover", "part.Cover.mix"),
    }
    data = copy.deepcopy(result("tuned").data)
    data["scenario"]["machine"][1]["failures"] = {"mtbf": 900, "mttr": 9}
    data["stress"] = result("stress").data["stress"] | {"verdict": "meets", "holds": True}
    data["margins"] = [
        {"name": keys[key][0], "input": keys[key][1], "change": change, "checked": True}
        for key, change in changes.items()
    ]
    return data


def test_the_risks_are_the_tightest_margin_of_each_kind():
    data = stressed(drill=0.011, mill=0.012, mtbf=-0.02, demand=0.03, mix=0.04)
    expected = ["The work may take longer.", "Breakdowns may be worse.", "Demand may differ."]
    assert risks(data) == expected
    assert "if the time at Drill is 1.1 % longer" in words(data)
    assert "if the time between breakdowns of Drill is 2 % shorter" in words(data)
    assert "The figures do not allow for" in words(data)


def test_what_was_not_measured_is_said_and_outranks_a_wide_margin():
    assert risks(stressed(drill=0.3, demand=0.2, mix=0.4))[0] == "Some losses are not counted."
    assert "How far the cycle times may be off was not measured" in words(result("tuned").data)


def test_the_audit_gives_a_risk():
    data = copy.deepcopy(result("study").data)
    data["candidates"][0]["simulated"]["throughput"] = 101.0
    data["scenario"]["machine"][1]["failures"] = {"mtbf": 900, "mttr": 9}
    loss = {"step": "buffers", "throughput": 90.0, "change": -30.0, "change_high": -29.0}
    data.update(recommended=1, audit=[loss], audit_finding={"rank": 1})
    assert "Full queues may cost more. They take 25 % of the output" in words(data)


def test_the_next_best_option_is_the_cheapest_with_other_machines():
    data = purchase()
    ours = data["candidates"][0]

    def other(rank, line, more, cost, verdict="meets"):
        found = copy.deepcopy(ours) | {"rank": rank, "cost": ours["cost"] + cost}
        found["purchases"][line]["count"] += more
        found["simulated"]["verdict"] = verdict
        return found

    others = [other(2, 3, 1, 500), other(3, 1, -1, 600, "short"), other(4, 0, 1, 9000)]
    others += [other(5, 1, 2, 7000)]
    data.update(command="study", candidates=[ours, *others], search=result("study").data["search"])
    assert "add 2 Drill. That also meets demand, for $7,000 a year more" in words(data)


def test_an_open_question_comes_without_the_line_that_settles_it():
    data = purchase()
    message = 'Column "Qty" is not read. If it is the lot, add `--set parts.columns.lot=Qty`.'
    data["questions"] = [{"place": "/home/me/export.csv", "message": message}] * 5
    said = words(data)
    assert said.count('Column "Qty" is not read.') == 3
    assert "The full report has 2 more" in said
    assert not JARGON.findall(said)
    assert "The data may have been misread." in risks(data)


def saved(path):
    return json.loads(
        gzip.decompress(path.read_bytes()) if ".gz" in path.name else path.read_bytes()
    )


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_result_of_a_release_has_both_pages(path):
    data = saved(path)
    assert not JARGON.findall(words(data))
    assert f"At least {data['demand']:g} good parts" in words(data, "vendor")


def test_the_board_is_not_given_the_payback_that_a_release_overstated():
    data = saved(RELEASED / "second/tune.json.gz")
    assert data["tuned"]["investment"]["payback"] < 1
    assert "Payback Not known" in words(data)
    assert "years" not in words(data)


PRIVATE = re.compile(
    "cost|price|capital|running|saving|finance|investment|currency|summary|notes|message|place$"
    "|throughput|low|high|margins|headroom|audit|lower_bound"
)


def scrambled(value, is_private=False):
    """With another value for every figure of money or of spare output, and for every sentence."""
    if isinstance(value, dict):
        return {k: scrambled(v, is_private or bool(PRIVATE.search(k))) for k, v in value.items()}
    if isinstance(value, list):
        return [scrambled(each, is_private) for each in value]
    if not is_private or value is None or isinstance(value, bool):
        return value
    return "secret" if isinstance(value, str) else value and 1e9 / (1 + abs(value))


@pytest.mark.parametrize(
    "source", ["purchase", "tuned", "stress", "hours", "realistic", "second/tune.json.gz"]
)
def test_no_private_figure_bears_on_the_vendors_file(source):
    data = saved(RELEASED / source) if "/" in source else None
    data = data or (purchase() if source == "purchase" else result(source).data)
    file, other = as_handout(data, "vendor"), scrambled(data)
    assert as_handout(other, "vendor") == file
    assert other["candidates"][0]["cost"] != data["candidates"][0]["cost"]
    assert not re.findall(r"(?i)\$|cost|price|capital|payback|saving|NPV", file)


def test_the_vendor_is_told_what_to_supply_and_what_is_accepted():
    data = purchase()
    data["scenario"]["demand"] |= {"max_lead_time": 480, "case": [{"name": "Boom", "parts": 120}]}
    data["scenario"]["storage"] = {"places": 40}
    data["scenario"]["part"] = [
        {"name": "Cover", "mix": 1, "route": [{"machine": "Mill", "workload": 4}]},
        {"name": "Body", "mix": 3, "route": [{"machine": "Drill", "workload": 20, "setup": 30}]},
    ]
    for expected in (
        "Mill 2 1 16 min Drill 2 15 min AGV 1",
        "a central store with 40 pallet places",
        "Body 75.0 % 75.00 Drill (20, set-up 30 a lot) Cover 25.0 % 25.00 Mill (4)",
        "At least 100 good parts in 16 h of working time, in the mix above.",
        "At most 8 h on average.",
        "Boom. Also 120 parts",
    ):
        assert expected in words(data, "vendor")


def with_a_choice(**new):
    """The old mill is owned, and can make brackets alone. The five-axis mill is not bought."""
    housing = {"machine": "New", "workload": 30, "scrap": 0.02}
    housing["also"] = [{"machine": "Five-axis", "workload": 20}]
    machines = [
        {"name": "Old", "price": 1000, "owned": 1},
        {"name": "New", "price": 9000, "min_count": 0, "also_does": {"Old": 0.8}, **new},
        {"name": "Five-axis", "price": 90_000, "min_count": 0},
    ]
    plant = {
        "demand": {"parts": 20, "period": 960},
        "finance": {"rate": 0.08, "life": 10, "periods": 240, "today": 12},
        "machine": machines,
        "part": [
            {
                "name": "Bracket",
                "route": [{"machine": "Old", "workload": 10, "setup": 5}],
                "lot": 9,
            },
            {"name": "Housing", "route": [housing]},
        ],
    }
    design = {"pallets": 4, "stations": [{"name": n, "machines": [1]} for n in ("Old", "New")]}
    design["shares"] = {"Bracket.1": {"Old": 0.25, "New": 0.75}, "Housing.1": {"New": 1}}
    return workbench.evaluate(plant, design).data


def test_the_vendor_has_the_routes_of_the_design_and_not_the_choices_that_it_had():
    said = words(data := with_a_choice(), "vendor")
    data["candidates"][0]["types"][0]["steps"][0].update(share=0.001, standby=True)
    assert "at need Old (10" in words(data, "vendor")
    assert "25 % Old (10, set-up 5 a lot) or 75 % New (8, set-up 4 a lot)" in said
    assert "10.00 New (30, 2 % scrap) A rate" in said
    assert "also does the work of Old, in 0.8 of the time" in said
    assert "Five-axis" not in said
    assert "Loading" not in said


def test_the_vendors_routes_have_a_time_factor_in_them():
    assert "New (45, 2 % scrap)" in words(with_a_choice(time_factor=1.5), "vendor")
    data = purchase()
    data["scenario"]["machine"][0]["time_factor"] = 1.5
    data["scenario"]["part"] = [{"name": "Cover", "route": [{"machine": "mill", "workload": 4}]}]
    assert "mill (6)" in words(data, "vendor")


def test_no_bearable_fall_is_given_where_the_baseline_would_make_less_too():
    """Only housings are bought in, so two parts less of demand are one less to buy."""
    data = with_a_choice()
    data["candidates"][0]["investment"]["npv"] = 1000.0
    assert data["candidates"][0]["investment"]["baseline"]["held_back"] == ["Housing"]
    assert bearable_fall(ResultView(data)) is None


def test_another_share_on_time_is_priced_against_this_design():
    data = stressed(drill=0.5, mtbf=-0.5, demand=0.5)
    data["scenario"]["demand"]["on_time"], cost = 0.95, data["tuned"]["cost"]
    data["tuned"]["simulated"]["delivery"] = {
        **dict.fromkeys(("on_time", "low", "high", "required"), 0.95),
        **{"flow_time": 900.0, "keeps_up": None},
    }
    data["tuning"]["by_share"] = [{"share": 0.9, "cost": cost}, {"share": 0.99, "cost": cost + 700}]
    assert "90 % would cost the same and 99 % would cost about $700 a year more" in words(data)


def test_the_board_is_told_that_a_plans_search_was_stopped():
    data = result("plan").data | {"cut_short": {"plan": "time limit"}}
    assert "The search was cut short" in words(data)
    unfinished = words(data | {"plan": data["plan"][:2]})
    assert "stopped before it had a design for year 3" in unfinished
    assert "No design was found" not in unfinished


def test_with_orders_both_pages_go_by_the_share_on_time():
    data = purchase()
    data["scenario"]["demand"]["on_time"] = 0.95
    data["scenario"]["orders"] = {"size": 20, "notice": 20_160}
    data["candidates"][0]["simulated"]["delivery"] = {
        **dict.fromkeys(("on_time", "low", "high"), 0.964),
        **{"required": 0.95, "flow_time": 900.0, "keeps_up": None},
    }
    assert "96.4 % of them are on time. We asked for 95 %." in words(data)
    assert "to spare" not in words(data)
    asked = (
        "At least 95 % of our orders done when due. An order is usually 20 parts, and due 2 weeks"
    )
    assert asked in words(data, "vendor")


def crowded(name, kinds):
    """All that a page can have too much of."""
    data = stressed(drill=0.011, mtbf=-0.02, demand=0.03)
    priced, names = purchase(), [f"{name} {at}" for at in range(kinds)]
    design, scenario = priced["candidates"][0], priced["scenario"]
    mill, station = design["purchases"][0], design["design"]["stations"][0]
    crew = mill | {"kind": "crew", "item": name}
    design["purchases"][:2] = [mill | {"item": each} for each in names]
    design["purchases"] += [crew] * 20 + [crew | {"kind": "fixture", "item": f"Fixture {name}"}]
    design["design"]["stations"] = [station | {"name": n, "machines": [1, 1, 1]} for n in names]
    design["design"]["crews"] = [{"name": name, "people": 2}] * 20
    steps = [{"machine": each, "workload": 3, "setup": 9} for each in names]
    more = {"failures": {"mtbf": 900, "mttr": 9}, "magazine": 60, "input_buffer": 2}
    scenario |= {
        "name": name,
        "currency": "Swiss francs",
        "machine": [{"name": each, **more} for each in names],
        "part": [{"name": f"{name} {at}", "route": steps} for at in range(200)],
        "crew": [{"name": name, "hours": ["Mon-Fri 06:00-10:00, 10:30-14:30"]}],
        "storage": {"places": 40},
    }
    case = {"name": name, "mix": dict.fromkeys(names, 1)}
    scenario["demand"] |= {"max_lead_time": 480, "case": [case] * 20, "on_time": 0.95}
    scenario["orders"] = {"size": 20, "notice": 20_160}
    for margin in data["margins"]:
        margin.update(name=f"{name} MTBF", purchase={"adds": "+1 AGV, " * 5, "extra_cost": 1e6})
    data["tuning"]["rivals"] = [
        {"passed": True, "cost": 1e9, "pattern": name, "equipment": name * 9}
    ]
    data["cut_short"] = {"tuning": "time limit"}
    questions = [{"place": "x", "message": f"{name} " * 9}] * 50
    line = {"item": name, "kind": "machine", "quoted": 5, "cost": 1e6, "capital": 1e7}
    data |= {"quoted": design, "against": [line | {"needed": n} for n in range(12)]}
    data["quote"] = {"spare": [], "changes": [name], "broken_limits": [name] * 9}
    return data | {"scenario": scenario, "tuned": design, "questions": questions}


def with_a_plan(data):
    """Every one of many years adds all the first year's equipment again. A plan has no quote."""
    year = result("plan").data["plan"][-1] | {"adds": data["tuned"]["purchases"]}
    totals = result("plan").data["plan_totals"] | {"years": 20, "horizon": 30}
    data["scenario"]["finance"]["growth"] = 0.1
    data["candidates"] = [data["tuned"]]
    never = ("tuned", "tuning", "stress", "margins", "quote", "quoted", "against")
    data = {key: value for key, value in data.items() if key not in never}
    return data | {"plan": [year | {"year": at} for at in range(1, 21)], "plan_totals": totals}


def test_both_pages_have_a_plans_later_steps():
    data = result("plan").data
    last, vendor = data["plan"][-1], words(data, "vendor")
    step = "Year 3 198.4 add 1 Mill and 1 CMM"
    assert f"{step} {last['due']:.1f} 580,000" in words(data)
    assert f"Invest ${data['plan'][0]['capital']:,.0f} now" in words(data)
    assert "Buying everything at once would cost" in words(data)
    assert f"{step} Please quote" in vendor
    assert not re.search(r"\$|\d,\d00", vendor)


@pytest.mark.parametrize("audience", AUDIENCES)
@pytest.mark.parametrize(
    ("name", "kinds"),
    [(LONG * 3, 100), (LONG.upper(), 8), ("铣床" * 99, 20)],
    ids=["many", "capitals", "wide"],
)
def test_a_crowded_page_prints_on_one_sheet(show, audience, name, kinds):
    tab = show(html=as_handout(crowded(name, kinds), audience))
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format=paper))) == 1


@pytest.mark.parametrize("audience", AUDIENCES)
def test_so_does_one_with_a_long_plan(show, audience):
    tab = show(html=as_handout(with_a_plan(crowded(LONG.upper(), 100)), audience))
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format=paper))) == 1


def test_rows_that_do_not_fit_are_counted():
    data = crowded("Mill", 100)
    assert re.search(r"79 cheaper kinds 1\d\d ", words(data))
    vendor = words(data, "vendor")
    assert "76 more machine types 152 76" in vendor
    assert "195 more parts 97.5 %" in vendor


@pytest.mark.parametrize("audience", AUDIENCES)
def test_names_stay_text(show, audience):
    data = copy.deepcopy(result("awkward").data)
    data["questions"] = [{"place": "x", "message": "<b>Bold</b> is not read."}]
    tab = show(html=as_handout(data, audience))
    assert tab.locator("b, script").count() == 0
    assert tab.title().startswith("<script>alert(1)</script>")
    assert all(name in tab.text_content("table") for name in NAMES)


def test_the_command_and_python_write_the_same_page(tmp_path):
    found = workbench.Result(purchase())
    found.save(tmp_path / "r.json")
    for audience in AUDIENCES:
        done = CliRunner().invoke(main, ["report", str(tmp_path / "r.json"), "--for", audience])
        assert done.exit_code == 0, done.output
        found.save(tmp_path / "own.html", audience=audience)
        assert (tmp_path / f"r-{audience}.html").read_bytes() == (
            tmp_path / "own.html"
        ).read_bytes()
    with pytest.raises(workbench.InputError, match="not one of board, vendor"):
        found.save(tmp_path / "own.html", audience="Vendor")


@pytest.mark.parametrize("more", ["-o a.html -o b.xlsx", "-o b.json", "--json", "--plots p", "-v"])
def test_nothing_but_the_page_is_written_for_a_vendor(more, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workbench.Result(purchase()).save("r.json")
    done = CliRunner().invoke(main, ["report", "r.json", "--for", "vendor", *more.split()])
    assert done.exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["r.json"]


def test_the_vendor_gets_the_routes_that_the_design_runs():
    """The four-axis does the old mill's steps in 0.8 times the time. No five-axis is bought."""
    stations = [{"name": name, "machines": [2]} for name in ("Old mill", "Four-axis")]
    shares = {"Bracket.1": {"Old mill": 1}, "Housing.1": {"Four-axis": 1}}
    shares["Bracket.2"] = {"Old mill": 0.5, "Four-axis": 0.5}
    design = {"pallets": 7, "stations": stations, "shares": shares}
    design["crews"] = [{"name": "Operators", "people": 1}]
    overrides = ["machine.Old mill.max_count=2"]
    said = words(workbench.evaluate("machine-choice", design, overrides=overrides).data, "vendor")
    assert "Old mill (22) → 50 % Old mill (14) or 50 % Four-axis (11.2)" in said
    assert "Four-axis (16) → Four-axis (38, 2 % scrap)" in said
    assert "needs a person for 3 min a pallet" in said and "Five-axis" not in said
