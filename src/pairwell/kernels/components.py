"""Connected components, by union and find."""

from pairwell.kernels.runtime import Array, flags, inner, int32s, kernel


@kernel
def components(n: int, a: Array, b: Array) -> Array:
    """Label each agent with the lowest agent in its component."""
    parent = int32s(n, 0)
    for v in range(n):
        parent[v] = v
    for edge in range(len(a)):
        u, v = _root(parent, a[edge]), _root(parent, b[edge])
        parent[max(u, v)] = min(u, v)
    for v in range(n):
        parent[v] = parent[parent[v]]
    return parent


@inner
def _root(parent: Array, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


@kernel
def split_in_two(n: int, a: Array, b: Array) -> Array:
    """Give each agent a side, so that every edge crosses unless the earlier ones rule that out."""
    parent, side = int32s(2 * n, 0), flags(n)  # 2v is "with v", and 2v + 1 "opposite v"
    for node in range(2 * n):
        parent[node] = node
    for edge in range(len(a)):
        u, v = _root(parent, 2 * a[edge]), _root(parent, 2 * b[edge] + 1)
        if u >> 1 != v >> 1:
            parent[u], parent[u ^ 1] = v, v ^ 1
    for v in range(n):
        side[v] = _root(parent, 2 * v) & 1
    return side
