"""The made-up examples that the page offers."""

from importlib.resources import files
from typing import NamedTuple

from pairwell.model.errors import InputError
from pairwell.web.workspace import Workspace


class Sample(NamedTuple):
    title: str
    description: str
    files: dict[str, str]  # by role


SAMPLES = {
    "rooms": Sample(
        "Roommates", "A survey of 16 people, each naming up to three.", {"source": "rooms.csv"}
    ),
    "mentors": Sample(
        "Students and mentors",
        "Two sides. Each mentor takes several students.",
        {"source": "students.csv", "second": "mentors.csv"},
    ),
    "couples": Sample(
        "Doctors and hospitals",
        "With a couple, to be placed both or neither.",
        {"source": "doctors.csv", "second": "hospitals.csv", "couples": "couples.csv"},
    ),
}


def add_sample(workspace: Workspace, name: str) -> None:
    if name not in SAMPLES:
        raise InputError("There is no such example. Reload the page.")
    for role, file in SAMPLES[name].files.items():
        data = files("pairwell.web").joinpath("examples", file).read_bytes()
        workspace.add(f"made-up-{file}", data, role)
