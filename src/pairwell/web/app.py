"""The page's requests. Each is answered with a piece of HTML, a file or a little JSON."""

import json
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from jinja2 import ChoiceLoader, PackageLoader
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from pairwell.jobs.files import HeldFile
from pairwell.jobs.reviewing import explain
from pairwell.jobs.saved import bundled
from pairwell.model.errors import InputError
from pairwell.output.outcomes import render
from pairwell.output.report.templating import asset, environment
from pairwell.web import asking, bench, changes, reading
from pairwell.web.guards import MOST_BYTES, TOO_LARGE, OwnPageOnly, capped_body
from pairwell.web.samples import SAMPLES, sample_job
from pairwell.web.tabs import Workspaces
from pairwell.web.wording import without_flags
from pairwell.web.workspace import Workspace

TOKEN_HEADER = "X-Pairwell-Tab"

_TEMPLATES = environment().overlay(
    loader=ChoiceLoader([PackageLoader("pairwell.web"), PackageLoader("pairwell.output.report")])
)

_TEMPLATES.filters = {**_TEMPLATES.filters, "plainly": without_flags}

Action = Callable[[Workspace, QueryParams], Response]


def create_app(port: int) -> Starlette:
    start = _page("start.html", samples=SAMPLES, most_bytes=MOST_BYTES, too_large=TOO_LARGE)
    fixed = {
        "/": start,
        "/page.css": Response(asset("style.css") + _static("page.css"), media_type="text/css"),
        "/page.js": Response(_static("page.js"), media_type="text/javascript"),
        "/icon.svg": Response(_static("icon.svg"), media_type="image/svg+xml"),
    }
    actions = [_sample, _read, _choose, _solve, _progress, _stop, _cancel, _result, _person, _why]
    actions += [_change, _again, _undo, _download, _save]
    app = Starlette(
        routes=[
            *(Route(path, response, methods=["GET"]) for path, response in fixed.items()),
            Route("/tab", _tab, methods=["POST", "DELETE"]),
            Route("/upload", _upload, methods=["POST"]),
            *map(_route, actions),
        ],
        middleware=[Middleware(OwnPageOnly, port)],
        exception_handlers={InputError: _refusal},
    )
    app.state.workspaces = Workspaces()
    return app


def _route(action: Action) -> Route:
    """Serve an action at its own name. It gets the tab's workspace and a form, in a thread."""

    async def endpoint(request: Request) -> Response:
        workspace = _workspace(request)
        return await run_in_threadpool(action, workspace, QueryParams(await capped_body(request)))

    return Route(action.__name__.replace("_", "/"), endpoint, methods=["POST"])


def _workspace(request: Request) -> Workspace:
    workspaces: Workspaces = request.app.state.workspaces
    return workspaces.get(request.headers.get(TOKEN_HEADER, ""))


async def _tab(request: Request) -> Response:
    """Forget the tab's workspace and, unless the tab is closing, give it a new one."""
    workspaces: Workspaces = request.app.state.workspaces
    workspaces.close(request.headers.get(TOKEN_HEADER, ""))
    return PlainTextResponse(workspaces.open() if request.method == "POST" else "")


async def _upload(request: Request) -> Response:
    """Answer with the name of the run, if the file was a saved job that has a result."""
    workspace, query = _workspace(request), request.query_params
    file = HeldFile(query.get("name") or "the file", await capped_body(request))
    return PlainTextResponse(await run_in_threadpool(workspace.add, file, query.get("role", "")))


def _sample(workspace: Workspace, form: QueryParams) -> Response:
    workspace.job = sample_job(form.get("name", ""))
    return Response()


def _read(workspace: Workspace, form: QueryParams) -> Response:
    workspace.job = reading.corrected(workspace, form)
    return _page("check.html", **reading.screen(workspace))


def _choose(workspace: Workspace, _: QueryParams) -> Response:
    job, market, steps = workspace.job, workspace.market(), workspace.steps
    is_late = bool(steps) and ("keep" in steps[-1].job.options or steps[-1].job.files != job.files)
    can_keep = bool(steps) and market.couples is None
    content = asking.screen(job, market, is_new=not steps)
    return _page("choose.html", **content, can_keep=can_keep, keeps=is_late)


def _solve(workspace: Workspace, form: QueryParams) -> Response:
    """Start each method that applies to the answers."""
    market = workspace.market()
    workspace.job = asking.answered(workspace.job, market, form)
    jobs = asking.jobs_to_compare(workspace.job, market, every=form.get("methods") != "usual")
    before = workspace.step().board if "keep" in form else None
    if before:
        kept = {k: changes.keeping(job, render(before.outcome, ".json")) for k, job in jobs.items()}
        jobs = {key: job for key, job in kept.items() if job.goal == jobs[key].goal}
    workspace.start(jobs, before)
    return _page("methods.html", methods={key: asking.METHODS[key] for key in jobs})


def _progress(workspace: Workspace, _: QueryParams) -> Response:
    found = {}
    for key, run in workspace.runs.items():
        status = run.status()
        found[key] = status | {"html": _html("estimate.html", status=status, board=run.board)}
    return Response(json.dumps(found), media_type="application/json")


def _stop(workspace: Workspace, _: QueryParams) -> Response:
    for run in workspace.runs.values():
        run.stop()
    return Response()


def _cancel(workspace: Workspace, _: QueryParams) -> Response:
    workspace.cancel()
    return Response()


def _result(workspace: Workspace, form: QueryParams) -> Response:
    """Show the workbench: with the result of the run that is named, or else as it was."""
    if form.get("goal"):
        workspace.adopt(form["goal"])
    workspace.job = changes.carried(workspace.step().job, workspace.job)
    return _page("result.html", **bench.screen(workspace))


def _person(workspace: Workspace, form: QueryParams) -> Response:
    return _page("person.html", **bench.person(workspace.step().board, form.get("who", "")))


def _why(workspace: Workspace, form: QueryParams) -> Response:
    outcome = workspace.step(form.get("goal", "")).board.outcome
    who, other = form.get("who", ""), form.get("other", "").strip() or None
    try:
        return _page("why.html", explanation=explain(outcome.market, outcome, who, other))
    except InputError as error:
        return _page("why.html", explanation=None, error=str(error))


def _change(workspace: Workspace, form: QueryParams) -> Response:
    """Note a change, to be followed when the job is next solved."""
    if "drop" in form:
        job = changes.dropped(workspace.job, form["drop"])
    elif "discard" in form:
        job = workspace.step().job
    else:
        job = changes.changed(workspace.job, workspace.step().board, form)
        job.ruled(workspace.market(job))  # a fault is told now, and the change is not made
    workspace.job = job
    return Response()


def _again(workspace: Workspace, form: QueryParams) -> Response:
    """Solve the changed job, and answer with the name of the run."""
    shown, board, before = workspace.step()
    job = changes.carried(shown, workspace.job)
    if form.get("how") == "afresh":
        job = changes.afresh(job)
    elif form.get("how") == "fewer":  # the same change to the same earlier result
        job, board = job.changed(goal="ranks"), before or board
    else:
        job = changes.keeping(job, render(board.outcome, ".json"))
    workspace.start({job.goal: job}, board)
    return PlainTextResponse(job.goal)


def _undo(workspace: Workspace, _: QueryParams) -> Response:
    workspace.undo()
    return Response()


def _download(workspace: Workspace, form: QueryParams) -> Response:
    outcome = workspace.step(form.get("goal", "")).board.outcome
    content = render(outcome, form.get("suffix", ""), handout=form.get("handout") == "yes")
    return Response(content, media_type="application/octet-stream")


def _save(workspace: Workspace, _: QueryParams) -> Response:
    job, board, _before = workspace.step()
    return Response(bundled(job, board.outcome), media_type="application/octet-stream")


def _refusal(_: Request, error: Exception) -> Response:
    return PlainTextResponse(without_flags(str(error)).encode(errors="backslashreplace"), 422)


def _html(template: str, **content: Any) -> str:
    return _TEMPLATES.get_template(template).render(content)


def _page(template: str, **content: Any) -> Response:
    return HTMLResponse(_html(template, **content).encode(errors="backslashreplace"))


def _static(name: str) -> str:
    return files("pairwell.web").joinpath("static", name).read_text("utf-8")
