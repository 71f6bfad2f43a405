"""Compiling the usual kernels while the organiser is still looking for their file.

A process of its own fills the cache on disk, so that the page stays quick meanwhile.
"""

from pairwell.kernels.ahead import rehearse


def solve_examples() -> list[object]:
    """Solve the made-up examples in the ways that the page recommends."""
    from pairwell.web.samples import sample_job

    rooms, workshops, mentors = (
        sample_job(name).changed(reading={"unlisted": "last"})
        for name in ("rooms", "workshops", "mentors")
    )
    jobs = (
        rooms.changed(options={"size": 4}),
        workshops.changed(goal="ranks", rules={"capacity": "fit"}),
        rooms.changed(options={"whole": True}),
        mentors,
        sample_job("mentors"),
        sample_job("rooms").changed(options={"whole": True}),
    )
    return [job.solve(job.read()) for job in jobs]


if __name__ == "__main__":
    rehearse(solve_examples)
