"""Random numbers that are the same on every machine, compiled or not."""

from pairwell.kernels.runtime import Array, inner

_WORD = 0xFFFFFFFF


@inner
def scramble(value: int) -> int:
    """Mix the low 32 bits. The factors are below 2^31, so no product leaves 63 bits."""
    value &= _WORD
    value = ((value ^ (value >> 16)) * 0x21F0AAAD) & _WORD
    value = ((value ^ (value >> 15)) * 0x735A2D97) & _WORD
    return value ^ (value >> 15)


@inner
def reseed(state: Array, seed: int, stream: int) -> None:
    """Start one of a seed's many streams. `state` holds one int64."""
    state[0] = scramble(scramble(seed + 0x632BE5AB) + scramble(stream))


@inner
def below(state: Array, bound: int) -> int:
    """Draw from range(bound)."""
    state[0] = (state[0] + 0x9E3779B9) & _WORD
    return (scramble(state[0]) * bound) >> 32


@inner
def shuffle(state: Array, values: Array, low: int, high: int) -> None:
    for i in range(low + 1, high):
        j = low + below(state, i - low + 1)
        values[i], values[j] = values[j], values[i]
