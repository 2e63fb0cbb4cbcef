"""Order books as they are exported, streams of orders, and the demand that each gives."""

import shlex
from datetime import date, datetime
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from tests.workbench.scenario.builders import cell, mistakes, only_mistake, routed
from tests.workbench.scenario.test_workbook import typed
from workbench.cli import main
from workbench.scenario import load_scenario
from workbench.scenario.keys import limits
from workbench.scenario.workbook.writer import as_workbook
from workbench.serve.form import Form

DAY = 1440
HEAD = "order,part,quantity,release,due"
# 3 March 2027 is a Wednesday. From then to the end of the 16th is two weeks.
BOOK = f"{HEAD}\n7,A,10,2027-03-03,2027-03-09\n8,B,30,2027-03-05,2027-03-16\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plant(text=None, **orders):
    data = routed({"hours": "always"}, demand={"on_time": 0.9})
    for part in data["part"]:
        del part["mix"]
    if text is not None:
        Path("o.csv").write_text(text, encoding="utf-8")
    return data | {"orders": orders if text is None else {"file": "o.csv"} | orders}


def answers(message):
    return [shlex.split(line)[-1] for line in message.split("`")[1::2]]


def test_a_book_gives_the_mix_and_the_demand():
    scenario = load_scenario(plant(BOOK, closed=["2027-03-08", "2027-03-06 to 2027-03-07"]))
    book = scenario.book
    assert (scenario.demand.parts, scenario.demand.period) == (20, 7 * DAY)
    assert [product.share for product in scenario.products] == [0.25, 0.75]
    assert (book.label, book.product, book.quantity) == (("7", "8"), (0, 1), (10, 30))
    assert (book.start, book.closed) == (date(2027, 3, 1), ((5 * DAY, 8 * DAY),))
    assert (book.release, book.due) == ((2 * DAY, 4 * DAY), (9 * DAY, 16 * DAY))
    assert any("2027-03-03" in n and "2027-03-16" in n and "20 parts" in n for n in scenario.notes)
    assert (scenario.stream, scenario.questions) == (None, ())


EXPORTS = {
    "SAP's table": "AUFNR;PLNBEZ;GAMNG;GMEIN;GSTRP;GLTRP;GLTRI\n"
    "7;A;10,0;ST;20270303;20270309;00000000\n8;B;30,0;ST;20270305;20270316;00000000\n",
    "SAP's list": "Order;Material;Order quantity;Basic start date;Basic finish date;System Status\n"
    "7;A;10;03.03.2027;09.03.2027;REL PRC\n8;B;30;05.03.2027;16.03.2027;CRTD\n"
    "9;B;0;;;REL DLFL\n",
    "Business Central": "Status,No.,Source No.,Quantity,Starting Date,Due Date\n"
    "Released,7,A,10,3/3/2027,3/9/2027\nFirm Planned,8,B,30,3/5/2027,3/16/2027\n",
    "Odoo": "Reference,Product,Quantity To Produce,Scheduled Date,Deadline,State\n"
    "7,A,10.00,2027-03-03 00:00:00,2027-03-09 00:00:00,Confirmed\n"
    "8,B,30.00,2027-03-05 00:00:00,2027-03-16 00:00:00,In Progress\n"
    "9,Gone,5.00,2027-03-05 00:00:00,,Cancelled\n",
    "by hand": "Orders for March\n\nJob #,Part no.,Qty,Order date,Ship by,Release,Deleted\n"
    "7,a,10,3 Mar 2027,9 Mar 2027,1,\n8,b,30,5 Mar 2027,16 Mar 2027,1,no\n9,A,1,,,1,x\nTotal,,41\n",
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_loads_as_it_is(system):
    scenario, ours = load_scenario(plant(EXPORTS[system])), load_scenario(plant(BOOK))
    assert (vars(scenario.book), scenario.questions) == (vars(ours.book), ())
    assert any("left out" in note for note in scenario.notes) == ("\n9" in EXPORTS[system])


def test_a_planning_tools_workbook_with_no_releases():
    rows = [["Name", "Item", "Location", "Status", "Quantity", "Due", "Priority"]]
    rows += [["D 1", "A", "works", "open", 5, datetime(2027, 3, 9), 2]]
    rows += [["D 2", "B", "works", "open", 5, datetime(2027, 3, 9, 12), None]]
    data = plant(file=str(typed(Path("o.xlsx"), Demand=rows)))
    assert "orders.notice" in only_mistake(data)
    book = load_scenario(data, ["orders.notice=2 d"]).book
    assert (book.start, book.label, book.priority) == (date(2027, 3, 1), ("D 1", "D 2"), (2, 3))
    assert (book.release, book.due) == ((7 * DAY, 6.5 * DAY), (9 * DAY, 8.5 * DAY))


def test_times_from_0_have_their_unit():
    text = "part,quantity,due (h),completed (h)\nA,4,1,2\nB,4,8,\n"
    scenario = load_scenario(plant(text, notice="2 h"), ["demand.period=240"])
    book = scenario.book
    assert (book.release, book.due, book.completed) == ((0, 360), (60, 480), (120, None))
    assert (scenario.demand.parts, book.start, book.label) == (4, None, ("1", "2"))


def test_odoos_urgent_orders_come_first():
    text = "product_id,product_qty,date_deadline,priority\nA,1,2027-03-09,0\nB,1,2027-03-09,1\n"
    normal, urgent = load_scenario(plant(text, notice="1 d")).book.priority
    assert urgent < normal


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("9,AA,1,2027-03-03,2027-03-09", "part", 'Did you mean "A"?'),
        ("9,A,1,2027-03-10,2027-03-09", "due", "not after its release"),
        ("9,A,0,2027-03-03,2027-03-09", "quantity", "more than 0"),
        ("9,A,-2,2027-03-03,2027-03-09", "quantity", "more than 0"),
        ("9,A,1.5,2027-03-03,2027-03-09", "quantity", "whole number"),
        ("9,A,1,2027-03-03,03/04", "due", "ambiguous"),
        ("9,A,1,2027-03-03,03/04/2027", "due", "orders.dates"),
        ("9,A,1,2027-03-03,", "due", "empty"),
        ("9,A,1,2027-03-03,ASAP", "due", "not a date"),
        ("9,A,1,2027-03-03,9999-12-31", "due", "Give the real date"),
        ("9,A,1,14:30,2027-03-09", "release", "not a date"),
    ],
)
def test_a_bad_line_gets_its_cell_and_the_fix(line, column, words):
    said = only_mistake(plant(f"{BOOK}{line}\n"))
    assert said.startswith(f'o.csv, line 4, column "{column}"') and words in said


@pytest.mark.parametrize(
    "line", ["9,Bolt,1,2027-03-03,2027-03-09", "9,A,1,2027-03-03,04/03/2027"]
)  # fmt: skip
def test_the_line_that_a_mistake_offers_mends_it(line):
    data = plant(f"{BOOK}{line}\n")
    assert load_scenario(data, answers(only_mistake(data))).demand.parts in (20, 20.5)


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (BOOK, ["machine.Mill.hours="], "needs its working hours"),
        (BOOK, ["orders.size=5"], "for a stream"),
        (BOOK, ["orders.closed=2 August"], "2027-08-02 to 2027-08-22"),
        (BOOK, ["demand.on_time=95"], '"95 %"'),
        (BOOK, ['orders.skip=["A", "B"]'], "Every line is left out"),
        (
            BOOK.replace("B,", "A,"),
            ['demand.case=[{name="New", mix={B=0.5}}]'],
            "no order to scale",
        ),
        (BOOK.replace(",due", ",when"), [], "orders.columns.due"),
        ("part,quantity,due\nA,1,46450\n", [], "If they are dates"),
        (None, ["orders.size=5"], "no notice"),
        (None, ["orders.notice=60", "orders.closed=2027-03-01"], "need a book with dates"),
        (None, ["orders="], "needs orders"),
        (None, ['orders.lines="part,quantity,due\\nA,x,5"'], "order 1"),
    ],
)
def test_what_does_not_fit_together(text, changes, words):
    stream = [] if text else ["demand.parts=9", "demand.period=480"]
    assert words in mistakes(plant(text), [*stream, *changes])[0]


@pytest.mark.parametrize(
    ("right", "wrong", "line"),
    [("0.9", "95", 2), ('"2027-03-02"', '"soon"', 5), ("per_pallet = 2", "per_pallet = 0", 14)],
)
def test_a_mistake_beside_a_book_is_not_laid_at_its_door(right, wrong, line):
    Path("o.csv").write_text(BOOK.replace("B,", "A,"))
    text = (
        '[demand]\non_time = 0.9\n[orders]\nfile = "o.csv"\nclosed = ["2027-03-02"]\n'
        '[[machine]]\nname = "Mill"\ncost = 1\nhours = "always"\n[pallet]\ncost = 1\n'
        '[[part]]\nname = "A"\nper_pallet = 2\nroute = [{machine = "Mill", workload = 5}]\n'
    )
    Path("p.toml").write_text(text.replace(right, wrong))
    assert only_mistake("p.toml").startswith(f"p.toml, line {line}:")


def test_a_book_has_a_limit(monkeypatch):
    assert limits.ORDERS > 100_000
    monkeypatch.setattr(limits, "ORDERS", 1)
    assert "past the limit of 1" in only_mistake(plant(BOOK))


@pytest.mark.parametrize(
    ("heading", "cells", "read", "settled"),
    [
        ("Status", ("open", "closed"), 40, [40, 10]),
        ("Status", ("open", "quote"), 10, [40, 10]),
        ("Status", ("open", "Z4"), 40, [40, 10]),
        ("Status", ("active", "inactive"), 40, [40, 10]),
        ("Status", ("approved", "not approved"), 40, [40, 10]),
        ("Status", ("late", "template"), 40, [40, 10]),
        ("Closed", ("no", "yes"), 40, [40, 10]),
        ("Plant", ("North", "South"), 40, [10, 40]),
        ("Open qty", (10, 5), 40, [40, 15]),
        ("UoM", ("PC", "KG"), 40, [40]),
    ],
)
def test_a_doubt_is_a_question_that_each_answer_settles(heading, cells, read, settled):
    lines = zip(BOOK.replace("B,", "A,").splitlines(), (heading, *cells), strict=True)
    data = plant("".join(f"{line},{more}\n" for line, more in lines))
    [question] = (scenario := load_scenario(data)).questions
    found = [load_scenario(data, [line]) for line in answers(question.message)]
    assert [sum(each.book.quantity) for each in (scenario, *found)] == [read, *settled]
    assert not any(each.questions for each in found)


def test_a_demand_beside_a_book_is_a_question():
    data = plant(BOOK) | {"demand": {"parts": 30}}
    [question] = (scenario := load_scenario(data)).questions
    found = [scenario, *(load_scenario(data, [line]) for line in answers(question.message))]
    assert [each.book.quantity for each in found] == [(10, 30), (10, 30), (15, 45)]
    Path("p.xlsx").write_bytes(as_workbook(found[2].to_dict()))
    assert load_scenario("p.xlsx") == found[2]


def written(quantities):
    rows = "".join(f"{'AB'[at % 2]},{n},{at},{at + 1}\n" for at, n in enumerate(quantities))
    return load_scenario(plant(lines=f"part,quantity,release,due\n{rows}"), ["demand.period=1e6"])


def test_a_case_scales_each_parts_orders_and_keeps_their_dates():
    scenario = written([5, 1, 5, 1, 5, 1])
    more = {"name": "More", "parts": 1.1 * scenario.demand.parts}
    cases = [more, {"name": "Even", "mix": {"A": 0.5}}, {"name": "No B", "mix": {"A": 1}}]
    data = scenario.to_dict()
    data["demand"]["case"] = cases
    usual, *books = (case.book for case in load_scenario(data).cases)
    assert [b.quantity for b in books] == [(6, 1, 5, 1, 6, 1), (3, 3, 3, 3, 3, 3), (6, 6, 6)]
    assert (books[0].release, books[0].due, books[2].due) == (usual.release, usual.due, (1, 3, 5))


@given(st.lists(st.integers(1, 9), min_size=2, max_size=12), st.floats(0.6, 2))
def test_a_scaled_book_is_never_half_a_part_from_its_share(quantities, factor):
    scenario = written(quantities)
    book = scenario.with_overrides([f"demand.parts={factor * scenario.demand.parts!r}"]).book
    for end in range(1, len(quantities) + 1):
        made = zip(book.quantity, book.product, book.due, strict=True)
        so_far = sum(n for n, part, due in made if part == 0 and due <= end)
        assert abs(so_far - factor * sum(quantities[:end:2])) <= 0.5 + 1e-9


def test_the_books_own_demand_follows_a_change():
    scenario = load_scenario(plant(BOOK))
    Path("o.csv").unlink()
    assert load_scenario(scenario.to_dict()) == scenario
    for changed in (
        scenario.with_overrides(["demand.period=336 h"]),
        load_scenario(scenario.to_dict(), ["demand.period=336 h"]),
        Form(scenario).changed({"demand.period": "336 h"}),
    ):
        assert (changed.demand.parts, changed.book.quantity) == (40, (10, 30))


def test_less_notice_keeps_the_releases():
    book = load_scenario(plant(BOOK), ["orders.notice_factor=0.5"]).book
    assert (book.release, book.due) == ((2 * DAY, 4 * DAY), (5.5 * DAY, 10 * DAY))
    assert book.quantity == (10, 30)


def test_a_set_up_with_no_lot_comes_once_an_order():
    scenario = load_scenario(plant(BOOK + BOOK.splitlines()[2]), ["part.B.route.1.setup=60"])
    [step] = scenario.products[1].route
    assert (step.per_order, step.load) == (True, 6 + 60 / 30)
    [step] = scenario.with_overrides(["part.B.lot=10"]).products[1].route
    assert (step.per_order, step.load) == (False, 6 + 60 / 10)


def test_a_stream():
    data = routed(orders={"size": 20, "notice": "10 d"}, rules={"queues": "due"})
    scenario = load_scenario(data, ["part.B.order_size=5", "orders.gaps=constant"])
    stream = scenario.stream
    assert (stream.sizes, stream.notice, stream.gaps.distribution) == ((20, 5), 14400, "constant")
    assert (scenario.book, scenario.release, scenario.queues) == (None, "due", "due")
    [question] = scenario.questions  # with no hours, a day may be a working day
    assert load_scenario(data, answers(question.message)).questions == ()
    typed_in = Form(load_scenario(cell({"hours": "Mon-Fri"}))).changed({"orders.notice": "1 week"})
    assert (typed_in.stream.sizes, typed_in.stream.notice) == ((None,), 7 * DAY)


def test_as_a_mix_orders_add_up():
    Path("o.csv").write_text("order,part,qty,status\n1,A,2,\n2,B,1,\n3,A,1,\n4,B,9,cancelled\n")
    data = plant() | {"mix": "o.csv", "demand": {"parts": 9, "period": 480}, "orders": None}
    scenario = load_scenario(data)
    assert [product.share for product in scenario.products] == [0.75, 0.25]
    assert any('"cancelled" are left out' in note for note in scenario.notes)


@pytest.mark.parametrize("name", ["p.toml", "p.xlsx"])
def test_two_exports_are_all_that_a_starter_needs(name):
    Path("o.csv").write_text(BOOK)
    Path("r.csv").write_text("part,machine,workload,setup\nA,Mill,4,20\nB,Mill,6,\nC,Saw,1,\n")
    done = CliRunner().invoke(main, ["init", name, "--from", "o.csv", "--from", "r.csv"])
    assert (done.exit_code, "20 parts in a period" in " ".join(done.output.split())) == (0, True)
    Path("o.csv").unlink()
    filled = ["*.cost=5", "pallet.cost=1", "demand.on_time=0.9"]
    assert "hours" in only_mistake(name, filled)
    scenario = load_scenario(name, [*filled, "*.hours=Mon-Fri"])
    assert (scenario.book.quantity, scenario.questions) == ((10, 30), ())
    assert [role.makes[0].workload for role in scenario.roles] == [(10 * 4 + 20 + 30 * 6) / 40]


def test_what_only_resembles_a_book_is_read_as_it_was():
    Path("o.csv").write_text("Job,Qty,Mill (min),Drill (min)\nA,3,1,1\nB,1,5,1\n")
    done = CliRunner().invoke(main, ["init", "p.toml", "--from", "o.csv"])
    assert done.exit_code == 0
    data = plant() | {"mix": "o.csv", "demand": {"parts": 9, "period": 480}, "orders": None}
    assert [product.share for product in load_scenario(data).products] == [0.75, 0.25]
    path = typed(
        Path("p.xlsx"),
        Settings=[["setting", "value"], ["demand parts", 40], ["demand period", 480]],
        Machines=[["name", "workload", "cost"], ["Saw", 5, 1]],
        Orders=[["customer", "value"], ["Acme", 1200]],
    )
    [question] = (scenario := load_scenario(path)).questions
    assert (scenario.orders, "This sheet is not read" in question.message) == (None, True)
