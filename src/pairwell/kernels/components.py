"""Connected components, by union and find."""

from pairwell.kernels.runtime import Array, inner, int32s, kernel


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
