"""The page's requests. Each is answered with a piece of HTML, a file or a little JSON."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

from jinja2 import ChoiceLoader, PackageLoader
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from pairwell.model.errors import InputError
from pairwell.output.explaining.explain import explain
from pairwell.output.files.write import render_result
from pairwell.output.report.html import view_of
from pairwell.output.report.templating import asset, environment
from pairwell.web import reading
from pairwell.web.guards import MOST_BYTES, TOO_LARGE, OwnPageOnly, capped_body
from pairwell.web.runs import Wish
from pairwell.web.samples import SAMPLES, add_sample
from pairwell.web.wording import without_flags
from pairwell.web.workspace import Workspace, Workspaces

TOKEN_HEADER = "X-Pairwell-Tab"
_MOST_SUGGESTED = 2000

_TEMPLATES = environment().overlay(
    loader=ChoiceLoader([PackageLoader("pairwell.web"), PackageLoader("pairwell.output.report")])
)

Action = Callable[[Workspace, QueryParams], Response]


def create_app(port: int) -> Starlette:
    start = _page("start.html", samples=SAMPLES, most_bytes=MOST_BYTES, too_large=TOO_LARGE)
    fixed = {
        "/": start,
        "/page.css": Response(asset("style.css") + _static("page.css"), media_type="text/css"),
        "/page.js": Response(asset("people.js") + _static("page.js"), media_type="text/javascript"),
        "/icon.svg": Response(_static("icon.svg"), media_type="image/svg+xml"),
    }
    actions = _sample, _read, _choose, _solve, _progress, _stop, _cancel, _result, _why, _download
    app = Starlette(
        routes=[
            *(Route(path, response, methods=["GET"]) for path, response in fixed.items()),
            Route("/tab", _tab, methods=["POST", "DELETE"]),
            Route("/upload", _upload, methods=["POST"]),
            *map(_route, actions),
        ],
        middleware=[Middleware(OwnPageOnly, port)],
        exception_handlers={InputError: lambda _, error: PlainTextResponse(str(error), 422)},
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
    workspace = _workspace(request)
    workspace.add(request.query_params.get("name") or "the file", await capped_body(request))
    return Response()


def _sample(workspace: Workspace, form: QueryParams) -> Response:
    add_sample(workspace, form.get("name", ""))
    return Response()


def _read(workspace: Workspace, form: QueryParams) -> Response:
    reading.apply_form(workspace, form)
    if "remove" in form:
        workspace.remove(form["remove"])
    preview = workspace.read()
    return _page("check.html", **reading.screen(workspace, preview))


def _choose(workspace: Workspace, _: QueryParams) -> Response:
    return _page("choose.html", market=workspace.market, wish=workspace.wish)


def _solve(workspace: Workspace, form: QueryParams) -> Response:
    workspace.solve(Wish(form.get("whole") != "no", form.get("unlisted", "refuse")))
    return Response()


def _progress(workspace: Workspace, _: QueryParams) -> Response:
    return JSONResponse({goal: run.status() for goal, run in list(workspace.runs.items())})


def _stop(workspace: Workspace, _: QueryParams) -> Response:
    for run in list(workspace.runs.values()):
        run.stop()
    return Response()


def _cancel(workspace: Workspace, _: QueryParams) -> Response:
    workspace.cancel()
    return Response()


def _result(workspace: Workspace, form: QueryParams) -> Response:
    result = workspace.result(form.get("goal", ""))
    view = view_of(result)
    view = view._replace(
        guarantees=list(map(without_flags, view.guarantees)),
        notes=list(map(without_flags, view.notes)),
    )
    count = result.market.n_agents
    names = map(result.market.names.key, range(count if count <= _MOST_SUGGESTED else 0))
    return _page("result.html", view=view, goal=result.goal, names=names)


def _why(workspace: Workspace, form: QueryParams) -> Response:
    result = workspace.result(form.get("goal", ""))
    who, other = form.get("who", ""), form.get("other", "").strip() or None
    try:
        return _page("why.html", explanation=explain(result.market, result, who, other))
    except InputError as error:
        return _page("why.html", explanation=None, error=str(error))


def _download(workspace: Workspace, form: QueryParams) -> Response:
    result = workspace.result(form.get("goal", ""))
    content = render_result(result, form.get("suffix", ""), handout=form.get("handout") == "yes")
    return Response(content, media_type="application/octet-stream")


def _page(template: str, **content: Any) -> Response:
    html = _TEMPLATES.get_template(template).render(content)
    return HTMLResponse(html.encode(errors="backslashreplace"))


def _static(name: str) -> str:
    return files("pairwell.web").joinpath("static", name).read_text("utf-8")
