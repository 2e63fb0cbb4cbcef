"""The addresses of the local page, and what each one answers.

The changes to a plant travel in the query of an address, so reloading and going back keep them.
"""

import io
import threading
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from flask import Blueprint, Flask, abort, current_app, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue as Reply
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.wrappers import Response

from workbench.errors import InputError, Mistake
from workbench.reports import excel
from workbench.reports.blocks import Medium, shown
from workbench.reports.contents import report_of
from workbench.reports.files import as_json
from workbench.reports.page import as_page, templates_with
from workbench.reports.sections.decision import decide
from workbench.results.format import ResultData
from workbench.results.quote import findings
from workbench.results.view import ResultView
from workbench.scenario import load_design
from workbench.scenario.questions import for_a_copy
from workbench.scenario.starter import starter_workbook
from workbench.scenario.workbook.writer import as_workbook
from workbench.serve import plants
from workbench.serve.comparison import compared
from workbench.serve.form import Changes
from workbench.serve.quotes import boxes, quote_in
from workbench.serve.session import Run, Session
from workbench.serve.worker_process import Failure
from workbench.tables.files.uploads import only_these


class Choice(NamedTuple):
    label: str
    help: str
    ticked: bool = False


STUDY_CHOICES = {
    "tune": Choice("Tune", "Look for a cheaper design that still passes.", ticked=True),
    "audit": Choice("Audit", "Show what each assumption of the queueing network costs."),
    "stress": Choice("Stress", "Show how far each input may be off."),
}
"""By the keyword of `workbench.study` that a tick sets."""

_FORMATS: dict[str, Callable[[ResultData], bytes]] = {
    "html": lambda result: as_page(result).encode(),
    "xlsx": excel.as_workbook,
    "json": lambda result: as_json(result).encode(),
}
_ASSETS = {
    "report.css": ("workbench.reports", "templates/page.css", "text/css"),
    "serve.css": ("workbench.serve", "static/serve.css", "text/css"),
    "serve.js": ("workbench.serve", "static/serve.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none';"
    " form-action 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_MOST_ROWS = 120  # of a table in the quick answer
_FRAMING_BYTES = 100_000  # what a form adds around its files
_ALTERED = "This result has been altered and cannot be shown. Save it again."
_ON_NONSENSE = (LookupError, TypeError, ValueError, ArithmeticError, AttributeError)

_TEMPLATES = templates_with("workbench.serve")
_rendering = threading.Lock()  # matplotlib is not made for threads
routes = Blueprint("page", __name__)


def create_app(session: Session) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = plants.MOST_BYTES + _FRAMING_BYTES
    app.extensions["session"] = session
    app.register_blueprint(routes)
    return app


@routes.get("/")
def start() -> Reply:
    return _render("start.html", shipped=plants.shipped(), is_experiment=plants.is_experiment)


@routes.post("/plants")
def upload() -> Reply:
    try:
        dropped = {f.filename: f.read() for f in request.files.getlist("files") if f.filename}
        plant = plants.uploaded(dropped, _session().plants.get(request.form.get("before", "")))
    except RequestEntityTooLarge:
        plant = plants.refused(plants.TOO_MUCH)
    if plant.result and not _can_be_shown(plant.result):
        plant = plants.refused(_ALTERED)
    return redirect(url_for(".plant", name=_session().add(plant)), 303)


@routes.get("/plants/<name>")
def plant(name: str) -> Reply:
    found = _session().plants.get(name) or abort(404)
    template = "plant.html" if found.scenario else "mistakes.html"
    if found.starter:
        template = "routings.html"
    more = {"choices": STUDY_CHOICES, "quote_boxes": found.scenario and boxes(found.scenario)}
    return _render(template, name=name, plant=found, changes=_changes(), **more)


@routes.post("/plants/<name>/answer")
def answer(name: str) -> Reply:
    """Stage 1's answer. It has no content if a later question has taken its place."""
    try:
        scenario = _sound(name).changed(_changes())
    except InputError as error:
        return _render("answer.html", mistakes=error.mistakes)
    whole = "whole" in request.form
    jobs = _session().ask(scenario, whole)
    check, design = (job.outcome.result() for job in jobs)
    if failure := next((each for each in (check, design) if isinstance(each, Failure)), None):
        return _render("answer.html", mistakes=[Mistake("", failure.message)])
    if not (isinstance(check, dict) and isinstance(design, dict)) or jobs[1].cancelled:
        return "", 204
    if design["candidates"]:  # or else the summary says more than the notes on the loads
        design["notes"] += check["notes"]
    report = report_of(design, Medium.PAGE)
    return _render(
        "answer.html",
        mistakes=(),
        report=report,
        loads=report_of(check, Medium.BRIEF).evidence,
        shown=partial(shown, view=report.view),
        most_rows=_MOST_ROWS,
        searching=not whole and "cut_short" in design,
    )


@routes.get("/plants/<name>/workbook")
def inputs_workbook(name: str) -> Reply:
    found = _sound(name)
    content = as_workbook(for_a_copy(found.changed(_changes()).to_dict()))
    return _download(content, f"{_stem(found)}{'-changed' if _changes() else ''}.xlsx")


@routes.get("/starter")
def starter() -> Reply:
    content, _ = starter_workbook()
    return _download(content, "plant.xlsx")


@routes.get("/plants/<name>/starter")
def starter_from_routings(name: str) -> Reply:
    found = _session().plants.get(name) or abort(404)
    return _download((found.starter or abort(404)).workbook, "plant.xlsx")


@routes.post("/plants/<name>/runs")
def start_run(name: str) -> Reply:
    _sound(name)
    _session().start(name, _changes(), {key: True for key in STUDY_CHOICES if key in request.form})
    return runs()


@routes.post("/plants/<name>/quotes")
def check_quote(name: str) -> Reply:
    scenario = _sound(name).changed(_changes())
    dropped = {f.filename: f.read() for f in request.files.getlist("quote")[:1] if f.filename}
    quote = quote_in(scenario, request.form, dropped)
    with only_these(dropped):  # so that its mistakes are told at once, and start no run
        load_design(quote, scenario)
    _session().check_quote(name, _changes(), quote, dropped)
    return runs()


@routes.get("/runs")
def runs() -> Reply:
    return _render("runs.html", choices=STUDY_CHOICES)


@routes.post("/runs/<int:number>/cancel")
def cancel(number: int) -> Reply:
    _session().cancel(_session().runs.get(number) or abort(404))
    return runs()


@routes.get("/runs/<int:number>/report")
def report(number: int) -> Reply:
    """The page as it is saved, which states a policy of its own."""
    return _file(_finished(number), "html"), {"Content-Security-Policy": "frame-ancestors 'none'"}


@routes.get("/runs/<int:number>/download.<any(html, xlsx, json):suffix>")
def download(number: int, suffix: str) -> Reply:
    run = _finished(number)
    name = f"{_stem(_session().plants[run.plant])}-run-{number}.{suffix}"
    return _download(_file(run, suffix), name)


@routes.get("/compare")
def compare() -> Reply:
    pair = [_finished(request.args.get(side, 0, int)) for side in ("first", "second")]
    reports = [report_of(run.result, Medium.PAGE) for run in pair if run.result]
    scenarios = [_session().plants[run.plant].changed(run.changes) for run in pair]
    return _render(
        "compare.html",
        sides=list(zip(pair, reports, strict=True)),
        tables=compared(reports, scenarios),
    )


@routes.get("/assets/<name>")
def asset(name: str) -> Reply:
    """The type is stated here, as Windows may have another on record for a suffix."""
    package, path, kind = _ASSETS.get(name) or abort(404)
    return Response(files(package).joinpath(path).read_bytes(), mimetype=kind)


@routes.app_errorhandler(InputError)
def on_mistakes(error: InputError) -> Reply:
    return _render("trouble.html", heading="The inputs have a mistake", lines=error.mistakes), 400


@routes.app_errorhandler(HTTPException)
def on_trouble(error: HTTPException) -> Reply:
    said = {404: "There is no such page.", 500: "The window of `fms serve` has the details."}
    line = said.get(error.code or 0, error.description)
    return _render("trouble.html", heading="That did not work", lines=[line]), error.code or 500


@routes.after_app_request
def add_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _session() -> Session:
    session: Session = current_app.extensions["session"]
    return session


def _changes() -> Changes:
    return request.args.to_dict()


def _sound(name: str) -> plants.Plant:
    found = _session().plants.get(name)
    return found if found and found.scenario else abort(404)


def _finished(number: int) -> Run:
    run = _session().runs.get(number)
    return run if run and run.result else abort(404)


def _can_be_shown(result: ResultData) -> bool:
    """A saved result can have all the right keys and still have been edited into nonsense."""
    try:
        report_of(result, Medium.PAGE)
    except _ON_NONSENSE:
        return False
    return True


def _file(run: Run, suffix: str) -> bytes:
    assert run.result
    with _rendering:
        if suffix not in run.files:
            try:
                run.files[suffix] = _FORMATS[suffix](run.result)
            except _ON_NONSENSE as error:
                if not run.saved:
                    raise
                raise InputError.at("", _ALTERED) from error
    return run.files[suffix]


def _stem(plant: plants.Plant) -> str:
    return "".join(filter(str.isprintable, Path(plant.source).stem))


def _download(content: bytes, name: str) -> Reply:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(
        url_for=url_for,
        plants=_session().plants,
        runs=list(_session().runs.values()),
        decide=lambda result: decide(ResultView(result)),
        on_quote=lambda result: findings(ResultView(result)),
        limits=plants,
        **values,
    )
