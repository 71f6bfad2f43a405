"""Student-project allocation with strict lists, in linear time (Abraham, Irving and Manlove, 2007).

Edges are numbered student by student, each one's best first. Every project has one supervisor.
"""

from typing import NamedTuple

from pairwell.kernels.runtime import Array, inner, int32s, kernel

NONE = -1
_NO_CUTOFF = 2**31 - 1


class Queues(NamedTuple):
    """The projects, or the supervisors: each one's edges by their rank, and then by number."""

    of: Array  # per edge: whose it is
    start: Array
    edges: Array
    capacity: Array


class Allocation(NamedTuple):
    start: Array  # of each student's edges
    student: Array  # per edge
    rank: Array  # per edge: the student's place in the supervisor's list; low is good
    projects: Queues
    supervisors: Queues


@inner
def _worst(queues: Queues, owner: int, end: Array, student: Array, held: Array) -> int:
    """Return the edge held by the owner's worst student. The queue is cut off behind them."""
    while True:
        edge: int = held[student[queues.edges[end[owner] - 1]]]
        if edge != NONE and queues.of[edge] == owner:
            return edge
        end[owner] -= 1


@kernel
def students_best(given: Allocation) -> Array:
    """Return each student's edge in the stable matching that is best for them all."""
    start, student, rank, projects, supervisors = given
    n, n_projects, n_supervisors = len(start) - 1, len(projects.capacity), len(supervisors.capacity)
    held, turn = int32s(n, NONE), int32s(n, 0)
    project_load, supervisor_load = int32s(n_projects, 0), int32s(n_supervisors, 0)
    project_end, supervisor_end = int32s(n_projects, 0), int32s(n_supervisors, 0)
    project_cutoff = int32s(n_projects, _NO_CUTOFF)
    supervisor_cutoff = int32s(n_supervisors, _NO_CUTOFF)
    for project in range(n_projects):
        project_end[project] = projects.start[project + 1]
    for supervisor in range(n_supervisors):
        supervisor_end[supervisor] = supervisors.start[supervisor + 1]

    for first in range(n):
        free = first
        while free != NONE and start[free] + turn[free] < start[free + 1]:
            edge = start[free] + turn[free]
            turn[free] += 1
            project, supervisor = projects.of[edge], supervisors.of[edge]
            if rank[edge] > min(project_cutoff[project], supervisor_cutoff[supervisor]):
                continue
            held[free], free, dropped = edge, NONE, NONE
            project_load[project] += 1
            supervisor_load[supervisor] += 1
            if project_load[project] > projects.capacity[project]:
                dropped = _worst(projects, project, project_end, student, held)
            elif supervisor_load[supervisor] > supervisors.capacity[supervisor]:
                dropped = _worst(supervisors, supervisor, supervisor_end, student, held)
            if dropped != NONE:
                free = student[dropped]
                held[free] = NONE
                project_load[projects.of[dropped]] -= 1
                supervisor_load[supervisor] -= 1
            if project_load[project] == projects.capacity[project]:
                worst = _worst(projects, project, project_end, student, held)
                project_cutoff[project] = rank[worst]
            if supervisor_load[supervisor] == supervisors.capacity[supervisor]:
                worst = _worst(supervisors, supervisor, supervisor_end, student, held)
                supervisor_cutoff[supervisor] = rank[worst]
    return held


@kernel
def supervisors_best(given: Allocation) -> Array:
    """Return each student's edge in the stable matching that is best for the supervisors."""
    start, student, _, projects, supervisors = given
    n, n_projects, n_supervisors = len(start) - 1, len(projects.capacity), len(supervisors.capacity)
    unplaced = len(student)  # worse than any edge
    held = int32s(n, unplaced)
    project_load, supervisor_load = int32s(n_projects, 0), int32s(n_supervisors, 0)
    # How far each supervisor has gone down their queue, and down that of each project.
    offered, passed, retried = (
        int32s(n_supervisors, 0),
        int32s(n_projects, 0),
        int32s(n_projects, 0),
    )
    waiting, count = int32s(n_supervisors + len(student) + 1, 0), n_supervisors
    for supervisor in range(n_supervisors):
        waiting[supervisor] = supervisor

    while count:
        supervisor = waiting[count - 1]
        at = supervisors.start[supervisor] + offered[supervisor]
        is_full = supervisor_load[supervisor] == supervisors.capacity[supervisor]
        if is_full or at == supervisors.start[supervisor + 1]:
            count -= 1
            continue
        edge = supervisors.edges[at]
        project = projects.of[edge]
        offered[supervisor] += 1
        passed[project] += 1
        if project_load[project] == projects.capacity[project] or edge >= held[student[edge]]:
            continue
        # Whoever accepts leaves a seat, which first goes to those passed over while it was taken.
        while edge != NONE:
            left, held[student[edge]] = held[student[edge]], edge
            project_load[projects.of[edge]] += 1
            supervisor_load[supervisors.of[edge]] += 1
            edge = NONE
            if left != unplaced:
                project, waiting[count] = projects.of[left], supervisors.of[left]
                project_load[project] -= 1
                supervisor_load[waiting[count]] -= 1
                count += 1
                while edge == NONE and retried[project] < passed[project]:
                    edge = projects.edges[projects.start[project] + retried[project]]
                    retried[project] += 1
                    if edge >= held[student[edge]]:
                        edge = NONE
    for v in range(n):
        if held[v] == unplaced:
            held[v] = NONE
    return held
