"""The page's guards, against a server that these tests start."""

import asyncio
import io
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from starlette.exceptions import HTTPException
from starlette.requests import Request

import pairwell as pw
from pairwell.web import tabs
from pairwell.web.app import TOKEN_HEADER
from pairwell.web.guards import capped_body
from pairwell.web.server import listen, serve

MB = 2**20
WORKBENCH = "/person", "/rule", "/try", "/change", "/again", "/undo", "/save"
SURVEY = b"Name,First choice\nAnn,Bo\nBo,Ann\n"


@pytest.fixture
def client(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
        yield client


def new_tab(client):
    return {TOKEN_HEADER: client.post("/tab").text}


def solved(client, tab, data=SURVEY):
    client.post("/upload?name=a.csv", content=data, headers=tab).raise_for_status()
    client.post("/read", headers=tab).raise_for_status()
    client.post("/solve", headers=tab).raise_for_status()
    return awaited(client, tab, "stable")


def awaited(client, tab, goal):
    while "running" in client.post("/progress", headers=tab).text:
        time.sleep(0.02)
    return client.post("/result", data={"goal": goal}, headers=tab)


def resumed(client, tab, saved):
    run = client.post("/upload?name=renamed.zip", content=saved, headers=tab).raise_for_status()
    return awaited(client, tab, run.text)


def test_it_listens_on_this_computer_only():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_a_busy_or_impossible_port_gets_a_clear_message():
    with listen(0) as taken, pytest.raises(pw.InputError, match=r"is in use.*--port"):
        serve(taken.getsockname()[1], open_browser=False)
    with pytest.raises(pw.InputError, match="65535"):
        serve(70000, open_browser=False)


@pytest.mark.parametrize(
    "header",
    [
        ("Host", "other.example:{port}"),
        ("Host", "127.0.0.1.other.example:{port}"),
        ("Host", "127.0.0.1:1"),
        ("Origin", "http://other.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "http://127.0.0.1:{port}.other.example"),
        ("Origin", "null"),
    ],
)
def test_foreign_hosts_and_origins_are_refused(client, header):
    headers = {header[0]: header[1].format(port=client.base_url.port)}
    assert client.get("/", headers=headers).status_code == 403
    for path in "/tab", *WORKBENCH:
        assert client.post(path, headers=headers | new_tab(client)).status_code == 403


def test_its_own_names_are_accepted_and_nothing_may_be_cached_or_loaded(client):
    for host in "127.0.0.1", "localhost":
        own = f"{host}:{client.base_url.port}"
        response = client.get("/", headers={"Host": own, "Origin": f"http://{own}"})
        assert response.status_code == 200
        assert response.headers["Cache-Control"] == "no-store"
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert "set-cookie" not in response.headers


def test_uploads_are_capped_with_or_without_a_length_and_in_total(client):
    tab = new_tab(client)

    def status(name, content):
        return client.post(f"/upload?name={name}", content=content, headers=tab).status_code

    assert status("a", bytes(50 * MB + 1)) == 413
    assert status("a", (bytes(MB) for _ in range(51))) == 413
    assert status("a", bytes(50 * MB)) == 200
    assert status("b", b"x") == 413
    client.delete("/tab", headers=tab)


def test_earlier_results_count_towards_the_cap_whatever_their_names(client):
    tab = new_tab(client)
    client.post("/upload?name=a.csv", content=SURVEY, headers=tab).raise_for_status()
    path, earlier = "/upload?name=result.csv&role=not_again", bytes(26 * MB)
    statuses = [client.post(path, content=earlier, headers=tab).status_code for _ in range(2)]
    assert statuses == [200, 413]
    client.delete("/tab", headers=tab)


def test_one_tab_cannot_see_the_data_of_another(client):
    first, second = new_tab(client), new_tab(client)
    assert "Ann" in solved(client, first).text
    form = {"goal": "stable", "who": "Ann", "suffix": ".json"}
    for path in "/read", "/choose", "/result", "/why", "/download", *WORKBENCH:
        assert client.post(path, data=form, headers=second).status_code == 422
        assert client.post(path, data=form).status_code == 410


def test_closed_idle_and_surplus_tabs_are_forgotten(client, monkeypatch):
    def is_known(tab):
        return client.post("/progress", headers=tab).status_code == 200

    oldest, in_use, *_, newest = [new_tab(client) for _ in range(tabs.MOST_TABS + 1)]
    assert (is_known(oldest), is_known(in_use)) == (False, True)
    new_tab(client)
    client.delete("/tab", headers=newest)
    assert (is_known(newest), is_known(in_use)) == (False, True)
    monkeypatch.setattr(tabs, "IDLE_SECONDS", 0)
    assert not is_known(in_use)


def test_no_file_is_written_from_upload_to_download(client):
    written, watching = [], [True]

    def audit(event, details):
        is_write = event == "open" and isinstance(details[1], str) and set(details[1]) & set("wxa+")
        if watching and (is_write or event.startswith("tempfile")):
            written.append(str(details[0]))

    sys.addaudithook(audit)
    tab = new_tab(client)
    # A multipart parser would spool a file of this size.
    assert "Ann" in solved(client, tab, SURVEY + b" " * (2 * MB)).text
    for suffix in ".xlsx", ".html":
        form = {"goal": "stable", "suffix": suffix}
        client.post("/download", data=form, headers=tab).raise_for_status()
    saved = client.post("/save", headers=tab).raise_for_status().content
    assert "Ann" in resumed(client, new_tab(client), saved).text
    watching.clear()
    assert [path for path in written if "__pycache__" not in path and not path.isdigit()] == []


@pytest.mark.parametrize(
    ("path", "form"),
    [
        ("/sample", {"name": "../app.py"}),
        ("/read", {"role": "other"}),
        ("/read", {"role": "couples"}),
        ("/read", {"remove": "a.csv"}),
        ("/result", {"goal": "best"}),
        ("/solve", {"kind": "groups", "size": "four"}),
        ("/solve", {"rounds": "several", "slots": "1"}),
        ("/person", {"who": "Nobody"}),
        ("/change", {"kind": "marry", "who": "Ann"}),
        ("/change", {"kind": "apart", "who": "Ann", "other": "Ann"}),
        ("/change", {"kind": "move", "who": "Ann", "room": "7"}),
        ("/change", {"kind": "add", "who": "Bo"}),
        ("/change", {"kind": "add", "who": "Cy", "choice": "Nobody"}),
        ("/change", {"kind": "move", "who": "Ann", "room": "outside", "slot": "3"}),
        ("/change", {"kind": "swap", "who": "Ann", "other": "Bo"}),
        ("/change", {"kind": "rename", "from": "outside", "name": "Oak"}),
        ("/person", {"room": "0", "slot": "x"}),
        ("/rule", {"kind": "balance", "item": "Height"}),
        ("/rule", {"kind": "friends", "item": "Height"}),
        ("/rule", {"kind": "not_again", "item": "earlier.json"}),
        ("/rule", {"kind": "quota", "item": "Name", "bound": "most", "number": "-1"}),
        ("/rule", {"bend": "balance", "strength": "wish"}),
        ("/read", {"table": "0", "column": "9", "holds": "name"}),
        ("/read", {"table": "0", "column": "1", "holds": "gold"}),
        ("/read", {"table": "0", "column": "1", "row": "99", "cell": "Bo"}),
        ("/undo", {}),
        ("/download", {"goal": "stable", "suffix": ".exe"}),
    ],
)
def test_a_form_that_makes_no_sense_gets_a_message(client, path, form):
    tab = new_tab(client)
    solved(client, tab)
    assert client.post(path, data=form, headers=tab).status_code == 422


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_the_page_opens_no_path(client, tmp_path):
    outside = tmp_path / "outside.csv"
    outside.write_bytes(SURVEY)
    job = f"format = 1\n[files]\nsource = '{outside}'\n"
    for name, content, cause in [
        ("job.toml", job, "only names its files"),
        ("job.pairwell", zipped({"pairwell-job.toml": job}), "not inside it"),
        ("job.pairwell", b"PK", "damaged"),
    ]:
        response = client.post(f"/upload?name={name}", content=content, headers=new_tab(client))
        assert (response.status_code, cause in response.text) == (422, True)


def test_a_saved_result_that_solving_would_not_give_is_still_restored(client):
    members = {
        "pairwell-job.toml": "format = 1\ngoal = 'groups'\n[files]\nsource = 'inputs/a.csv'\n"
        "[options]\nsize = 2\n",
        "inputs/a.csv": SURVEY + b"Cy,Di\nDi,Cy\n",
        "result.json": '{"format": 1, "goal": "groups", "groups": [["Ann", "Cy"], ["Bo", "Di"]]}',
    }
    tab = new_tab(client)
    resumed(client, tab, zipped(members)).raise_for_status()
    result = client.post("/download", data={"suffix": ".json"}, headers=tab).json()
    assert result["groups"] == [["Ann", "Cy"], ["Bo", "Di"]]


def test_an_upload_that_breaks_off_is_a_plain_refusal():
    async def disconnect():
        return {"type": "http.disconnect"}

    request = Request({"type": "http", "headers": []}, disconnect)
    with ThreadPoolExecutor(1) as aside, pytest.raises(HTTPException, match="did not arrive whole"):
        aside.submit(asyncio.run, capped_body(request)).result()
