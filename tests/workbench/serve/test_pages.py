"""Who is let in, and what the addresses answer, with no socket and no study."""

import html
import io
import json
import re

import pytest
from werkzeug.test import Client

import workbench
from tests.workbench.serve.served import ROOT, cells
from workbench.serve import plants
from workbench.serve.guard import guarded
from workbench.serve.pages import create_app
from workbench.serve.quotes import quote_in
from workbench.serve.session import Session

HOST, TOKEN = "127.0.0.1:8123", "the-token"
SAVED = (ROOT / "tests/released/first/study.json").read_text(encoding="utf-8")


@pytest.fixture
def session():
    yield (session := Session())
    session.close()


@pytest.fixture
def send(session):
    client = Client(guarded(create_app(session), HOST, TOKEN))

    def sent(path, token=TOKEN, host=HOST, **more):
        method = "POST" if "data" in more else "GET"
        return client.open(f"/{token}/{path}", f"http://{host}", method=method, **more)

    return sent


def drop(send, name, text):
    reply = send("plants", data={"files": (io.BytesIO(text.encode()), name)})
    return send(reply.location.removeprefix(f"/{TOKEN}/")).text


@pytest.mark.parametrize(
    "wrong",
    [
        {"token": ""},
        {"token": "the-toke"},
        {"token": "thé-token"},
        {"token": f"x/../{TOKEN}"},
        {"host": "localhost:8123"},
        {"host": "127.0.0.1:8124"},
        {"host": "example.test:8123"},
        {"headers": {"Origin": "http://127.0.0.1:8124"}},
        {"headers": {"Origin": "http://example.test"}},
        {"headers": {"Origin": "null"}},
    ],
)
def test_anything_but_the_printed_address_is_refused(send, session, wrong):
    for path, more in [("", {}), ("assets/serve.js", {}), ("plants/example1/runs", {"data": {}})]:
        reply = send(path, **wrong, **more)
        assert (reply.status_code, TOKEN in reply.text) == (403, False)
    assert not session.runs


def test_the_page_itself_is_let_in_and_links_only_to_itself(send):
    reply = send("", headers={"Origin": f"http://{HOST}"})
    links = set(re.findall(r'(?:href|src|action)="([^"]*)"', reply.text)) - {"data:,"}
    assert {link.split("/")[1] for link in links} == {TOKEN}
    assert "default-src 'self'" in reply.headers["Content-Security-Policy"]
    assert reply.headers["Referrer-Policy"] == "same-origin"


@pytest.mark.parametrize(
    "path", ["plants/none", "runs/1/report", "compare", "compare?first=x", "assets/pages.py"]
)
def test_what_is_not_there_says_so(send, path):
    reply = send(path)
    assert (reply.status_code, "There is no such page" in reply.text) == (404, True)


@pytest.mark.parametrize("excess", [1, 1_000_000])
def test_an_upload_past_the_limit_is_refused(send, excess):
    assert "50 files of 50 MB" in drop(send, "a.csv", "x" * (plants.MOST_BYTES + excess))


@pytest.mark.parametrize(("cost", "mend"), [(1000, False), (-1, True)])
def test_a_scenario_that_lacks_only_a_table_need_not_be_mended(send, cost, mend):
    keys = {"demand": {"parts": 48, "period": 960}, "machine": [{"name": "Mill", "cost": cost}]}
    page = drop(send, "cell.json", json.dumps(keys | {"parts": "routes.csv"}))
    assert "routes.csv" in page
    assert ("Mend the file" in page, "Drop the missing table" in page) == (mend, not mend)


def test_a_routing_export_gets_the_starter_that_the_command_writes(send, tmp_path):
    (export := tmp_path / "export.csv").write_text("part,machine,workload\nA,Mill,30\nB,Saw,4\n")
    [note] = workbench.write_starter(tmp_path / "plant.xlsx", routings=export)
    page = drop(send, export.name, export.read_text())
    assert note[:20] in page
    [link] = re.findall(r'href="/the-token/(plants/[^"]*/starter)"', page)
    offered, written = io.BytesIO(send(link).data), tmp_path / "plant.xlsx"
    assert cells(offered) == cells(written)
    assert send("plants/example1/starter").status_code == 404


def test_an_open_question_stands_in_the_answer_until_its_line_is_added(send):
    table = b"part,machine,workload,Nest\nA,Mill,8,4\n"
    rest = '[demand]\nparts = 40\nperiod = 480\n[[machine]]\nname = "Mill"\ncost = 1000\n'

    def answer(first_line):
        files = [(io.BytesIO(f"{first_line}\n{rest}".encode()), "p.toml")]
        reply = send("plants", data={"files": [*files, (io.BytesIO(table), "r.csv")]})
        plant = reply.location.removeprefix(f"/{TOKEN}/")
        return html.unescape(send(f"{plant}/answer?demand.parts=100", data={"whole": "1"}).text)

    asked = answer('parts = "r.csv"')
    assert asked.index("$2,000") < asked.index("1 open question") < asked.index("<table")
    settled = answer(re.findall("<code>(parts = .*?)</code>", asked)[0])
    assert ("$1,000" in settled, "$2,000" in settled, "question" in settled) == (True, False, False)
    assert "1 open question" in drop(send, "r.csv", table.decode())


def test_a_study_of_inputs_with_a_mistake_does_not_start(send, session):
    reply = send("plants/example1/runs?demand.parts=none", data={})
    assert (reply.status_code, session.runs) == (400, {})
    assert "is not a number" in reply.text


def test_users_text_stays_text(send):
    mark = "<u>{{7*7}}"
    saved = json.loads(SAVED)
    saved["scenario"] |= {"name": mark, "currency": mark}
    saved["summary"] = mark
    for page in (
        drop(send, f"{mark}.toml", f'"{mark}" = 1'),
        drop(send, f"{mark}.csv", "part,machine,workload\nA,Mill,30\n"),
        drop(send, f"{mark}.json", json.dumps(saved)),
        send("plants/example1", query_string={"demand.parts": f'">{mark}'}).text,
        send("plants/example1/answer", query_string={mark: mark}, data={}).text,
        send("runs").text,
        send("compare?first=1&second=1").text,
    ):
        assert "<u>" not in page
        assert "&lt;u&gt;{{7*7}}" in page


def test_saved_results_come_back_as_runs_to_compare(send):
    first, second = json.loads(SAVED), json.loads(SAVED)
    demand = first["scenario"]["demand"]["parts"]
    second["demand"] = second["scenario"]["demand"]["parts"] = demand + 1
    for saved in (first, second):
        drop(send, "study.json", json.dumps(saved))
    assert send("runs/2/download.json").json == second
    page = send("compare?first=1&second=2").text
    marked = re.findall(r'(?s)<tbody class="marked">(.*?)</tbody>', page)
    assert [" ".join(re.sub("<.*?>", "", row).split()) for row in marked] == [
        f"Demand {demand:g} parts a period {demand + 1:g} parts a period",
        f"Demand · Parts to make {demand:g} a period {demand + 1:g} a period",
    ]


def test_a_result_edited_into_nonsense_is_refused(send, session):
    saved = json.loads((ROOT / "tests/released/first/audit.json").read_text(encoding="utf-8"))
    del saved["audit"]
    assert "has been altered" in drop(send, "audit.json", json.dumps(saved))
    assert not session.runs


@pytest.mark.parametrize(
    ("typed", "sheet", "words"),
    [
        ({}, "", "Type in the quote"),
        ({"new:Mill": "a few"}, "", "is not a number"),
        ({"new:Mill": "3"}, "", 'The list has no "Pallets"'),
        ({}, "Item,Count\nMil,3\n", 'Did you mean "Mill"?'),
        ({"new:Mill": "3"}, "Item,Count\nMill,3\n", "not both"),
    ],
)
def test_a_mistake_in_a_quote_is_told_at_once_and_starts_no_run(send, session, typed, sheet, words):
    dropped = {"quote": (io.BytesIO(sheet.encode()), "offer.csv")} if sheet else {}
    reply = send("plants/example1/quotes", data=typed | dropped)
    assert (reply.status_code, session.runs) == (400, {})
    assert words in html.unescape(reply.text)


def test_the_boxes_of_a_quote_are_read_as_new_things_and_their_prices(send):
    typed = {"new:HMC": "2", "price:HMC": "610,000", "new:Pallets": " 30", "new:Crane": ""}
    assert all(f'name="{name}"' in send("plants/lights-out").text for name in typed)
    found = quote_in(workbench.load_scenario("lights-out"), typed, {})
    assert found == {"HMC": {"new": 2, "price": 610_000}, "Pallets": {"new": 30}}
