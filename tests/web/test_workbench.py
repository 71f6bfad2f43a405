"""The workbench's requests, without a browser."""

import time

import httpx
import pytest

from pairwell.web.app import TOKEN_HEADER

PUPILS = b"Pupil,First choice,Second choice\nSam,Lab,Farm\nTia,Lab,Zoo\nUma,Farm,Zoo\nVic,Zoo,Lab\n"
# Once Ann has left, staying stable parts Cy and Di.
CHAIN = b"Name,First choice,Second choice\nAnn,Bo,\nBo,Ann,Cy\nCy,Bo,Di\nDi,Cy,\n"


class Tab:
    def __init__(self, client):
        self._client = client
        client.headers[TOKEN_HEADER] = client.post("/tab").text

    def upload(self, name, content):
        return self._client.post(f"/upload?name={name}", content=content).raise_for_status().text

    def post(self, path, **form):
        return self._client.post(path, data=form).raise_for_status()

    def result(self, goal):
        while self.post("/progress").json()[goal]["state"] == "running":
            time.sleep(0.01)
        return self.post("/result", goal=goal).text

    def solve(self, goal, **answers):
        self.post("/solve", methods="usual", **answers)
        return self.result(goal)

    def again(self, how="keep"):
        return self.result(self.post("/again", how=how).text)

    def saved(self):
        return self.post("/download", suffix=".json").json()

    def pairs(self):
        return {match["a"]: match["b"] for match in self.saved()["matches"]}


@pytest.fixture
def tab(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
        yield Tab(client)


def test_a_second_move_replaces_the_first_and_a_place_can_be_closed(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", capacity=2, minimum="", unlisted="last")
    for room in "0", "2":
        tab.post("/change", kind="move", who="Sam", room=room)
    tab.post("/change", kind="without", who="Farm")
    tab.again()
    assert tab.pairs() == {"Sam": "Zoo", "Tia": "Lab", "Uma": "Lab", "Vic": "Zoo"}


def test_moving_to_a_group_moves_that_person_and_not_the_group(tab):
    tab.upload("a.csv", b"Name,First choice\nA,B\nB,C\nC,A\nD,E\nE,F\nF,D\n")
    tab.solve("groups", kind="groups", size=2, largest=4)
    tab.post("/change", kind="move", who="A", room="1")
    tab.again()
    assert tab.saved()["groups"] == [["B", "C"], ["A", "D", "E", "F"]]


def test_fewer_move_if_stability_is_given_up(tab):
    tab.upload("a.csv", CHAIN)
    tab.solve("stable")
    tab.post("/change", kind="without", who="Ann")
    assert "Move fewer" in tab.again()
    assert tab.pairs() == {"Bo": "Cy"}
    tab.again("fewer")
    assert tab.pairs() == {"Cy": "Di"}


def test_a_dropped_rule_and_a_discarded_change_leave_no_trace(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", capacity=2, minimum="")
    first = tab.pairs()
    tab.post("/change", kind="add", who="Wes", choice="Lab")
    tab.post("/change", discard="")
    tab.post("/change", kind="apart", who="Sam", other="Tia")
    tab.again()
    assert tab.pairs()["Sam"] != tab.pairs()["Tia"]
    tab.post("/change", drop="('apart', ['Sam', 'Tia'])")
    tab.again("afresh")
    assert tab.pairs() == first


def test_the_table_overrides_the_numbers_of_a_file(tab):
    tab.upload("a.csv", PUPILS)
    tab.upload("b.csv", b"Place,Capacity,Minimum\nLab,2,2\nFarm,1,0\nZoo,1,0\n")
    assert 'name="capacity"' not in tab.post("/choose").text
    table = {"own_capacity": [1, 2, 1], "own_minimum": ["", "", ""]}
    tab.solve("ranks", minimum="", place=["Lab", "Farm", "Zoo"], **table)
    assert tab.pairs() == {"Sam": "Farm", "Tia": "Lab", "Uma": "Farm", "Vic": "Zoo"}


def test_confirming_the_guessed_columns_shows_the_faults_behind_a_question(tab):
    towns = ["Valbrune", "Orsec", "Pontil"] * 3
    rows = [["Numéro du club", "Ville", "Choix 1", "Choix 2", "Choix 3"]]
    homes = ["Valbrune", "Valbrune", "Orsec", "Pontil-sur-Aze", "Miremas", "Orsec"]
    rows += [[f"50{i + 1}", home, *towns[i : i + 3]] for i, home in enumerate(homes)]
    tab.upload("a.csv", "\n".join(map(",".join, rows)).encode())
    assert 'name="confirm"' in tab.post("/read").text
    columns = {"name_column": "Ville", "choice_columns": ["Choix 1", "Choix 2", "Choix 3"]}
    assert "may be the wrong column" in tab.post("/read", **columns).text
    assert "may be the wrong column" not in tab.post("/read", confirm="", **columns).text


def test_files_find_their_roles_in_any_order(tab):
    tab.upload("couples.csv", b"Member 1,Member 2\nSam,Tia\n")
    tab.upload("a.csv", PUPILS)
    tab.upload("class.csv", b"Name\nSam\nTia\nUma\nVic\nWes\n")
    tab.upload("seats.csv", b"Name,Capacity\nLab,2\nFarm,2\nZoo,2\n")
    tab.solve("stable", unlisted="last")
    assert set(tab.pairs()) == {"Sam", "Tia", "Uma", "Vic", "Wes"}
    assert tab.pairs()["Sam"] == tab.pairs()["Tia"] == "Lab"
