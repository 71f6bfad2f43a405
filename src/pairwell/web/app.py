"""The page's requests. Each is answered with a piece of HTML, a file or a little JSON."""

import json
from collections.abc import Callable
from dataclasses import replace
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
from pairwell.jobs.saved import bundled
from pairwell.model.errors import InputError, message_of
from pairwell.output.outcomes import render
from pairwell.output.report.templating import asset, environment
from pairwell.web import asking, board_screen, changes, details, estimates, reading, rule_list
from pairwell.web.effects import effects_of
from pairwell.web.guards import MOST_BYTES, TOO_LARGE, OwnPageOnly, capped_body
from pairwell.web.runs import Task
from pairwell.web.samples import SAMPLES, sample_job
from pairwell.web.sheets import with_friend_column
from pairwell.web.tabs import Workspaces
from pairwell.web.wording import plainly
from pairwell.web.workspace import Workspace

TOKEN_HEADER = "X-Pairwell-Tab"

_TEMPLATES = environment().overlay(
    loader=ChoiceLoader([PackageLoader("pairwell.web"), PackageLoader("pairwell.output.report")])
)

_TEMPLATES.filters = {**_TEMPLATES.filters, "plainly": plainly}
_SCRIPTS = "page", "server", "screens", "files", "sheet", "board", "carrying"

Action = Callable[[Workspace, QueryParams], Response]


def create_app(port: int) -> Starlette:
    start = _page("start.html", samples=SAMPLES, most_bytes=MOST_BYTES, too_large=TOO_LARGE)
    style = asset("style.css") + _static("page.css") + _static("board.css")
    fixed = {
        "/": start,
        "/page.css": Response(style, media_type="text/css"),
        "/icon.svg": Response(_static("icon.svg"), media_type="image/svg+xml"),
    }
    for name in _SCRIPTS:
        fixed[f"/{name}.js"] = Response(_static(f"{name}.js"), media_type="text/javascript")
    actions = [_sample, _read, _choose, _rule, _solve, _progress, _stop, _cancel, _result]
    actions += [_person, _why, _try, _change, _again, _undo, _download, _save]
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
    all_rows = "all_rows" in form or "whole" in form
    return _page("check.html", **reading.screen(workspace, all_rows=all_rows))


def _choose(workspace: Workspace, _: QueryParams) -> Response:
    job, market, steps = workspace.job, workspace.market(), workspace.steps
    content = asking.screen(job, market, is_new=not steps)
    can_keep, is_late = bool(steps) and market.couples is None, False
    if steps:
        last, is_edited = steps[-1].job, steps[-1].view.outcome.is_edited
        is_late = is_edited or "keep" in last.options or last.files != job.files
    return _page("choose.html", **content, can_keep=can_keep, keeps=is_late)


def _rule(workspace: Workspace, form: QueryParams) -> Response:
    """Add, bend or drop a rule of the job that is to be solved."""
    if form.get("kind") == "friends":
        job = with_friend_column(workspace.job, workspace.preview(), form.get("item", ""))
    else:
        job = rule_list.changed(workspace.job, workspace.market(), form)
    workspace.job = job
    return Response()


def _solve(workspace: Workspace, form: QueryParams) -> Response:
    """Start each method that applies to the answers."""
    workspace.job = asking.answered(workspace.job, workspace.market(), form)
    every, keep = form.get("methods") != "usual", "keep" in form
    return _page("estimates.html", **estimates.started(workspace, every=every, keep=keep))


def _progress(workspace: Workspace, _: QueryParams) -> Response:
    found = {}
    for key, run in workspace.runs.items():
        status = run.status()
        content = estimates.of_run(workspace, run) if status["state"] == "done" else {}
        template = "cost.html" if run.task.ignoring else "estimate.html"
        found[key] = status | {"html": _html(template, status=status, **content)}
    return Response(json.dumps(found), media_type="application/json")


def _stop(workspace: Workspace, _: QueryParams) -> Response:
    for run in workspace.runs.values():
        run.stop()
    return Response()


def _cancel(workspace: Workspace, _: QueryParams) -> Response:
    workspace.cancel()
    return Response()


def _result(workspace: Workspace, form: QueryParams) -> Response:
    """Show the board: with the result of the run that is named, or else as it was."""
    if form.get("goal"):
        workspace.take(workspace.step(form["goal"]))
        workspace.cancel()
    workspace.colour_by = form.get("colour", workspace.colour_by)
    return _page("result.html", **board_screen.screen(workspace))


def _person(workspace: Workspace, form: QueryParams) -> Response:
    return _page("person.html", **details.of_selected(workspace.step(), form))


def _why(workspace: Workspace, form: QueryParams) -> Response:
    step = workspace.step(form.get("goal", ""))
    who, other = form.get("who", ""), form.get("other", "").strip() or None
    try:
        return _page("why.html", explanation=details.explained(step, who, other))
    except InputError as error:
        return _page("why.html", explanation=None, error=plainly(message_of(error)))


def _try(workspace: Workspace, form: QueryParams) -> Response:
    """Say what a move would do, without making it."""
    step = workspace.step()
    try:
        moved = changes.tried(step, form, workspace.market)
    except InputError as error:
        return _page("effects.html", title=plainly(message_of(error)), effects=[])
    return _page("effects.html", title=moved.deed, effects=effects_of(step.view, moved.view))


def _change(workspace: Workspace, form: QueryParams) -> Response:
    if "discard" in form:
        workspace.discard()
    else:
        workspace.take(changes.changed(workspace.step(), form, workspace.market))
    return Response()


def _again(workspace: Workspace, form: QueryParams) -> Response:
    """Solve the job as it has been changed, and answer with the name of the run."""
    step = workspace.step()
    if form.get("how") == "afresh":
        job = changes.afresh(step.job)
    elif form.get("how") == "fewer":  # the same change to the same earlier result
        job, step = step.job.changed(goal="ranks"), replace(step, view=step.before or step.view)
    else:
        job = changes.keeping(step.job, step.view)
    workspace.start({job.goal: Task(job)}, step)
    return PlainTextResponse(job.goal)


def _undo(workspace: Workspace, _: QueryParams) -> Response:
    workspace.undo()
    return Response()


def _download(workspace: Workspace, form: QueryParams) -> Response:
    step, handout = workspace.step(form.get("goal", "")), form.get("handout") == "yes"
    shown = {**step.job.output, "handout": handout, "wording": plainly}
    content = render(step.view.outcome, form.get("suffix", ""), **shown)
    return Response(content, media_type="application/octet-stream")


def _save(workspace: Workspace, _: QueryParams) -> Response:
    step = workspace.step()
    return Response(bundled(step.job, step.view.outcome), media_type="application/octet-stream")


def _refusal(_: Request, error: Exception) -> Response:
    return PlainTextResponse(plainly(message_of(error)).encode(errors="backslashreplace"), 422)


def _html(template: str, **content: Any) -> str:
    return _TEMPLATES.get_template(template).render(content)


def _page(template: str, **content: Any) -> Response:
    return HTMLResponse(_html(template, **content).encode(errors="backslashreplace"))


def _static(name: str) -> str:
    return files("pairwell.web").joinpath("static", name).read_text("utf-8")
