"""A cycle of negative cost, or the distances that prove that there is none."""

from pairwell.kernels.runtime import Array, flags, int32s, int64s, kernel


@kernel
def negative_cycle(n: int, tail: Array, head: Array, cost: Array) -> tuple[Array, Array]:
    """Return a cycle's arcs, if any, and each node's distance from anywhere. Tails must ascend.

    This is Bellman and Ford's search with Tarjan's care for the tree of paths: when a node comes
    nearer, all below it leave the tree, and a cycle shows as soon as it closes.
    """
    start, distance, via = int32s(n + 1, 0), int64s(n, 0), int32s(n, 0)
    for v in tail:
        start[v + 1] += 1
    # The tree is a ring in preorder, through a root n. Depth 0 is the root, or outside the tree.
    after, before, depth = int32s(n + 1, 0), int32s(n + 1, n), int32s(n + 1, 0)
    queue, is_done = int32s(n + 1, 0), flags(n)
    for v in range(n):
        start[v + 1] += start[v]
        after[v], before[v + 1], depth[v], queue[v] = v + 1, v, 1, v
    taken, put = 0, n
    while taken != put:
        v = queue[taken]
        taken, is_done[v] = taken + 1 if taken < n else 0, 1
        for arc in range(start[v], start[v + 1] if depth[v] else start[v]):
            u = head[arc]
            if distance[v] + cost[arc] >= distance[u]:
                continue
            distance[u], via[u] = distance[v] + cost[arc], arc
            if depth[u]:
                below = after[u]
                while depth[below] > depth[u]:
                    if below == v:
                        cycle = int32s(depth[v] - depth[u] + 1, arc)
                        for i in range(1, len(cycle)):
                            cycle[i] = via[tail[cycle[i - 1]]]
                        return cycle, distance
                    depth[below] = 0
                    below = after[below]
                after[before[u]], before[below] = below, before[u]
            following = after[v]
            after[v], before[u], after[u], before[following] = u, v, following, u
            depth[u] = depth[v] + 1
            if is_done[u]:
                queue[put], is_done[u] = u, 0
                put = put + 1 if put < n else 0
    return int32s(0, 0), distance
