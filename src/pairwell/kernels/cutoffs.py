"""The cut-offs within which a stable matching may change and stay stable."""

from pairwell.kernels.chance import below, shuffle
from pairwell.kernels.cover import WHOLE, Cover, has_room
from pairwell.kernels.runtime import inner, int32s, kernel, prefetch
from pairwell.kernels.walks import FAR, measure_distances

_NEVER = 2**31


@kernel
def loosen(cover: Cover) -> None:
    """Find the cut-offs, loosen each as far as stability allows, and list the arcs within them.

    Any matching that keeps within the cut-offs, and fills everyone who has one, is stable.
    """
    n = len(cover.cut)
    for v in range(n):
        full = not has_room(cover, 2 * v) and not has_room(cover, 2 * v + 1)
        cover.cut[v] = _worst_held(cover, v) if full and cover.capacity[v] else cover.start[v + 1]
    shuffle(cover.chance, cover.order, 0, len(cover.order))
    # Slack is best spent on those who could be left short. Now and then, all stand equal.
    if below(cover.chance, 4) == 0:
        for v in range(n):
            cover.need[v] = 0
    for need in range(1, -2, -1):
        for turn, v in enumerate(cover.order):
            soon = cover.order[min(turn + 8, len(cover.order) - 1)]
            if cover.need[soon] == need:
                prefetch(cover.other, cover.start[soon])
                prefetch(cover.mirror, cover.start[soon])
                prefetch(cover.gamma, cover.start[soon])
            if cover.need[v] == need:
                cover.cut[v] = _loosest(cover, v)

    count = 0
    for v in range(n):
        cover.arc_start[v] = count
        several = cover.capacity[v] > 1
        for entry in range(cover.start[v], min(cover.cut[v] + 1, cover.start[v + 1])):
            cover.arcs[count] = entry
            if several and cover.state[entry] == WHOLE:
                count += _trigger(cover, entry) > cover.cut[v]  # or it would block once dropped
            else:
                count += cover.mirror[entry] <= cover.cut[cover.other[entry]]
    cover.arc_start[n] = count


@kernel
def aim(cover: Cover) -> None:
    """Steer the next shake and the next loosening towards a larger matching.

    Alternating paths from those with room show who could be left short, and whom they compete for.
    In half of the rounds the latter get choosy: as they gain, they stop holding others back.
    """
    n = len(cover.cut)
    distance = int32s(2 * n, FAR)
    measure_distances(cover, False, WHOLE, distance, int32s(2 * n, 0))
    for v in range(n):
        cover.need[v] = int(distance[2 * v + 1] < FAR) - int(distance[2 * v] < FAR)
    if below(cover.chance, 2):
        return

    worst = int32s(n, 0)
    for v in range(n):
        worst[v] = cover.cut[v]
        if cover.load[2 * v] and below(cover.chance, 10) < 4 - 4 * cover.need[v]:
            choice = cover.start[v] + below(
                cover.chance, _worst_held(cover, v) - cover.start[v] + 1
            )
            worst[v] = cover.gamma[choice] - 1
    count = 0
    for v in range(n):
        first, cover.arc_start[v] = cover.arc_start[v], count
        for k in range(first, cover.arc_start[v + 1]):
            entry = cover.arcs[count] = cover.arcs[k]
            welcome = entry <= worst[v] and cover.mirror[entry] <= worst[cover.other[entry]]
            count += welcome or cover.state[entry] != 0
    cover.arc_start[n] = count


@inner
def _worst_held(cover: Cover, v: int) -> int:
    entry: int = cover.start[v + 1] - 1
    while not cover.state[entry]:
        entry -= 1
    return entry


@inner
def _loosest(cover: Cover, v: int) -> int:
    limit: int = cover.start[v + 1]
    entry = cover.start[v]
    while entry < limit and limit > cover.cut[v]:
        trigger = _trigger(cover, entry)
        if trigger > cover.cut[v]:  # or else the edge is whole, and will stay
            limit = min(limit, trigger - 1)
        entry += 1
    return limit


@inner
def _trigger(cover: Cover, entry: int) -> int:
    """Return the cut-off from which this edge would block, as the other end stands."""
    mirror, theirs = cover.mirror[entry], cover.cut[cover.other[entry]]
    trigger: int = _NEVER
    if theirs > mirror:
        if theirs >= cover.delta[mirror]:
            trigger = cover.gamma[entry]
        elif theirs >= cover.gamma[mirror]:
            trigger = cover.delta[entry]
    return trigger
