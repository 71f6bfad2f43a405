"""The made-up examples that the page offers."""

from importlib.resources import files
from typing import NamedTuple

from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError


class Sample(NamedTuple):
    title: str
    description: str
    files: dict[str, str]  # by role


SAMPLES = {
    "rooms": Sample(
        "Roommates", "A survey of 16 people, each naming up to three.", {"source": "rooms.csv"}
    ),
    "classes": Sample(
        "Classes",
        "48 pupils name three friends. Make three classes, and balance them.",
        {"source": "classes.csv"},
    ),
    "workshops": Sample(
        "Workshops", "36 pupils rank three of six workshops.", {"source": "workshops.csv"}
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


def sample_job(name: str) -> Job:
    if name not in SAMPLES:
        raise InputError("There is no such example. Reload the page.")
    folder = files("pairwell.web").joinpath("examples")
    return Job(
        {
            role: HeldFile(f"made-up-{file}", folder.joinpath(file).read_bytes())
            for role, file in SAMPLES[name].files.items()
        }
    )
