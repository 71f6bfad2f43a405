"""One state of the board. Each change makes a new one, so any change can be undone."""

from dataclasses import dataclass, field

from pairwell.jobs.job import Job
from pairwell.output.view import View
from pairwell.web.pins import Pins


@dataclass(frozen=True)
class Step:
    job: Job
    view: View  # of the result, under the job's rules
    before: View | None = None  # what it is a change to
    deed: str = ""  # what was done by hand, if it was
    pins: Pins = field(default_factory=Pins)
