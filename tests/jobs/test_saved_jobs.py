"""A job saved as TOML or as a bundle repeats its run, and refuses what it cannot trust."""

import json
import shlex
import tomllib
import zipfile
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.cli import main
from pairwell.jobs.job import Job
from pairwell.jobs.toml import job_from_text, job_text
from pairwell.reading import pipeline, preview

SURVEY = """Name,First choice,Second choice
Ann,Bo,Cy
Bo,Ann,Dii
Cy,Ann,Di
Di,Bo,Cy
"""
SAVE = "solve in/survey.csv --correct Dii=Di --apart Ann+Bo --whole --seed 3 --json --save-job"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in "in", "jobs":
        Path(folder).mkdir()
    Path("in/survey.csv").write_text(SURVEY)

    def run(line):
        code = main(shlex.split(line))
        out, err = capsys.readouterr()
        return code, json.loads(out) if out.startswith("{") else out, err

    return run


def pairs(stored):
    return {frozenset((match["a"], match["b"])) for match in stored["matches"]}


def test_a_job_file_is_commented_toml_with_relative_paths(run):
    assert run(f"{SAVE} jobs/job.toml")[0] == 0
    text = Path("jobs/job.toml").read_text()
    stored = tomllib.loads(text)
    assert text.startswith("# A pairwell job")
    assert (stored["format"], stored["files"]) == (1, {"source": "../in/survey.csv"})
    assert stored["reading"]["corrections"] == {"Dii": "Di"}
    assert (stored["rules"], stored["options"]) == (
        {"apart": ["Ann+Bo"]},
        {"whole": True, "seed": 3},
    )


@pytest.mark.parametrize("name", ["jobs/job.toml", "jobs/job.pairwell"])
def test_a_saved_job_repeats_the_run_from_any_folder(run, monkeypatch, name):
    _, first, _ = run(f"{SAVE} {name} -o pairs.xlsx")
    assert pairs(first) == {frozenset(("Ann", "Cy")), frozenset(("Bo", "Di"))}
    monkeypatch.chdir("in")
    assert run(f"solve ../{name} --json")[1]["matches"] == first["matches"]
    assert run(f"check ../{name} --result ../pairs.xlsx")[0] == 0


def test_a_job_takes_a_newer_export_with_more_rows(run):
    run(f"{SAVE} job.toml")
    Path("in/survey.csv").write_text(SURVEY + "Ed,Flo,\nFlo,Ed,\n")
    assert frozenset(("Ed", "Flo")) in pairs(run("solve job.toml --json")[1])


def test_a_job_says_when_the_columns_have_changed(run):
    run(f"{SAVE} job.toml")
    lines = SURVEY.splitlines()
    Path("in/survey.csv").write_text(
        "\n".join([f"Diet,{lines[0]}", *(f"any,{x}" for x in lines[1:])])
    )
    code, result, err = run("solve job.toml --json")
    assert (code, len(result["matches"])) == (0, 2)
    assert 'columns have changed since the job was saved (new: "Diet")' in err
    Path("in/survey.csv").write_text(SURVEY.replace("Second choice", "Or else"))
    code, _, err = run("solve job.toml")
    assert (code, "Second choice" in err) == (2, True)


def test_flags_override_a_job_and_rules_add_up(run):
    run(f"{SAVE} job.toml")
    _, result, _ = run("solve job.toml --seed 4 --apart Ann+Cy --json")
    assert (result["seed"], result["unmatched"].count("Ann"), len(result["rules"]["apart"])) == (
        4,
        1,
        2,
    )
    assert run("solve job.toml --goal ranks --json")[1]["goal"] == "ranks"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = ", "not TOML"),
        ("[files]\nsource = 'x'", "starts with the line format = 1"),
        ("format = 2", "Upgrade pairwell"),
        ("format = 1", "needs a path"),
        ("format = 1\nrule = 3", 'Did you mean "rules"?'),
        ("format = 1\ngoal = 'best'\nfiles.source = 'x'", 'no goal "best"'),
        ("format = 1\nfiles.source = 'x'\nrules.appart = []", 'Did you mean "apart"?'),
        ("format = 1\nfiles.source = 'x'\nrules.apart = 'A+B'", "square brackets"),
        ("format = 1\nfiles.source = 'x'\noptions.among = 'max-size'", "no meaning"),
        ("format = 1\nfiles.source = 'x'\noptions.trio = 'false'", "Give true or false"),
        ("format = 1\nfiles.source = 'x'\noptions.seed = true", "Give a whole number"),
        ("format = 1\nfiles.source = 'x'\nreading.per_table = 'x'", "Give a table"),
        ("format = 1\nfiles.source = 'x'\nreading.per_table.2.best = 1", "per_table.2], best is 1"),
        ("format = 1\nfiles.source = 'x'\nreading.capacities = 'y'", "Move capacities"),
        ("format = 1\nfiles.source = 'in/survey.csv'\nreading.colour = 1", 'no option "colour"'),
    ],
)
def test_a_faulty_job_is_refused_with_the_way_out(run, text, message):
    Path("job.toml").write_text(text)
    code, _, err = run("solve job.toml")
    assert (code, message in err) == (2, True), err


def bundle_with(job, **members):
    with zipfile.ZipFile("job.pairwell", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {"pairwell-job.toml": job, **members}.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    "line",
    [
        "files.source = 'in/survey.csv'",
        "files = {source = 'own', capacities = '../in/survey.csv'}",
        "files.source = 'own'\noptions.keep = 'in/survey.csv'",
        "files.source = 'own'\nrules.not_again = ['in/survey.csv']",
    ],
)
def test_a_bundle_cannot_name_a_file_outside_itself(run, line):
    bundle_with(f"format = 1\n{line}", own=SURVEY)
    code, _, err = run("solve job.pairwell")
    assert (code, "which is not inside it" in err) == (2, True)


def test_a_bundle_that_unpacks_too_far_or_is_cut_short_is_refused(run, monkeypatch):
    bundle_with("format = 1\nfiles.source = 'own'", own=SURVEY * 100)
    whole = Path("job.pairwell").read_bytes()
    monkeypatch.setattr("pairwell.jobs.archive._MOST_UNPACKED", 1000)
    assert "unpacks to over" in run("solve job.pairwell")[2]
    Path("job.pairwell").write_bytes(whole[:-30])
    assert "is damaged" in run("solve job.pairwell")[2]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".html"])
@pytest.mark.parametrize("handout", ["", "--handout"])
def test_keep_takes_any_saved_format_though_someone_has_left(run, suffix, handout):
    everyone = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"]

    def write(names):
        Path("all.json").write_text(json.dumps({v: [[w for w in names if w != v]] for v in names}))

    write(everyone)
    _, before, _ = run(f"solve all.json --whole --json -o old{suffix} {handout}")
    write(everyone[1:])
    code, after, err = run(f"solve all.json --whole --seed 9 --keep old{suffix} --json")
    assert code == 0, err
    assert pairs(after) == {pair for pair in pairs(before) if "Ann" not in pair}


def test_a_name_may_hold_the_plus_that_joins_a_pair(run):
    Path("m.json").write_text('{"a": {"Ann": ["Go", "C++"]}, "b": {"Go": ["Ann"], "C++": ["Ann"]}}')
    assert pairs(run("solve m.json --together C+++Ann --json")[1]) == {frozenset(("Ann", "C++"))}
    assert "does not name just two" in run("solve m.json --together Ann")[2]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_rooms_keep_their_numbers_through_one_change_after_another(run, suffix):
    couples = [("Ann", "Bo"), ("Cy", "Di"), ("Ed", "Flo"), ("Gus", "Hal")]
    Path("m.json").write_text(
        json.dumps({v: [w] for pair in couples for v, w in (pair, pair[::-1])})
    )
    run(f"solve m.json -o 1{suffix}")
    run(f"solve m.json --without Ann --keep 1{suffix} -o 2{suffix}")
    _, last, _ = run(f"solve m.json --without Ann --without Ed --keep 2{suffix} --json")
    assert last["rooms"] == {"2": ["Cy", "Di"], "4": ["Gus", "Hal"]}


@pytest.mark.parametrize("options", [{"size": 4}, {"slots": 3}])
def test_a_front_can_stop_a_search_for_groups_or_slots(options):
    def stop(_):
        raise StopIteration

    job = Job({"source": "unread"}).changed(options=options)
    plan = job.solve(unwrap(pw.generate(24, 3)), stop)
    assert any("was stopped" in note for note in plan.notes)


def test_any_text_survives_a_job_file():
    odd = 'a "b".c\\e\x1b\x7f\n\té=[]#'
    rules = {"capacity": {odd: 2, "": 1}, "quota": [{"column": odd, "at": [odd], "minimum": 1}]}
    reading = {"per_table": {odd: {"corrections": {odd: odd}}, "2": {}}, "corrections": {}}
    job = Job({"source": odd}, reading, rules, options={"gamma": 0.5}, output={"title": odd})
    assert job_from_text(job_text(job).encode(), "job.toml") == job


@pytest.mark.parametrize("name", ["job.toml", "job.pairwell"])
def test_saving_a_job_reads_the_files_once(run, monkeypatch, name):
    requests, request_for = [], pipeline.request_for

    def counted(*files, **options):
        requests.append(files)
        return request_for(*files, **options)

    for module in pipeline, preview:
        monkeypatch.setattr(module, "request_for", counted)
    assert run(f"{SAVE} {name}")[0] == 0
    assert len(requests) == 1


def test_a_bundle_stands_for_its_result(run):
    _, first, _ = run(f"{SAVE} old.pairwell")
    plain = "solve in/survey.csv --correct Dii=Di --whole --json"
    assert pairs(run(plain)[1]) != pairs(first)
    assert pairs(run(f"{plain} --goal ranks --keep old.pairwell")[1]) == pairs(first)
    assert pairs(run(f"{plain} --not-again old.pairwell")[1]).isdisjoint(pairs(first))
    assert run("check in/survey.csv --result old.pairwell")[0] == 0
    assert run("check old.pairwell")[0] == 0
    assert "Ann is with Cy" in run("explain old.pairwell --who Ann")[1]
    assert "--result" in run("check in/survey.csv")[2]


def test_a_bundle_is_changed_in_place_and_holds_no_other_bundle(run):
    run(f"{SAVE} job.pairwell")
    assert "add --keep job.pairwell" in run("solve job.pairwell --without Di")[2]
    for _ in range(2):
        code, _, err = run(
            "solve job.pairwell --without Di --keep job.pairwell --save-job job.pairwell"
        )
        assert (code, "afresh" in err) == (0, False)
    names = zipfile.ZipFile("job.pairwell").namelist()
    assert (len(names), any(name.endswith(".pairwell") for name in names)) == (4, False)


def test_a_bundle_without_a_result_cannot_be_kept(run):
    bundle_with("format = 1\nfiles.source = 'own'", own=SURVEY)
    code, _, err = run("solve in/survey.csv --correct Dii=Di --keep job.pairwell")
    assert (code, "before it had a result" in err) == (2, True)


@pytest.mark.parametrize(
    ("earlier", "flags", "bars_nothing"),
    [
        ("Ann,Zoe", "", True),
        ("Ann,Di", "", True),
        ("Ann,Di", "--unlisted last", False),
        ("Ann,Di", "--group-size 2", False),
        ("Ann,Bo", "", False),
    ],
)
def test_an_earlier_result_that_bars_no_pair_gets_a_note(run, earlier, flags, bars_nothing):
    Path("old.csv").write_text(f"a,b\n{earlier}\n")
    code, _, err = run(f"solve in/survey.csv --correct Dii=Di --not-again old.csv {flags}")
    assert (code, "bars nothing" in err) == (0, bars_nothing)


@pytest.mark.parametrize(("rule", "is_idle"), [("apart", False), ("same", True)])
def test_bending_a_rule_that_was_not_given_gets_a_note(rule, is_idle):
    rules = {"apart": ["0+1"], "if_possible": [rule]}
    market = Job({"source": "unread"}, rules=rules).ruled(unwrap(pw.generate(4, 3)))
    assert any("bends nothing" in note for note in market.notes) == is_idle


@pytest.mark.parametrize("rules", [{"quota": [3]}, {"apart": 3}, {"not_again": ["in/survey.csv"]}])
def test_a_result_with_damaged_rules_is_refused(run, rules):
    _, result, _ = run(f"{SAVE} job.toml")
    Path("result.json").write_text(json.dumps(result | {"rules": rules}))
    code, _, err = run("check in/survey.csv --result result.json")
    assert (code, '"rules" are damaged' in err) == (2, True)
