"""The compiled four-point rainflow count."""

import numpy as np
from numba import njit

from analysis.arrays import Floats, Integers

_BLOCK = 2048  # turning points are picked a block at a time, so that they stay in the cache


@njit(cache=True, nogil=True)
def push(
    samples: Floats,
    first_index: int,
    stack: Floats,
    stack_index: Integers,
    depth: int,
    ranges: Floats,
    means: Floats,
    indices: Integers,
) -> tuple[int, int]:
    """Continue the residue in stack[:depth] with finite samples; return its depth and the cycles closed.

    The top of the stack is the latest extreme, whether or not the signal will turn there. That is
    safe: a cycle that it closes is also closed by any point further on in the same direction.
    """
    closed = 0
    keep_indices = len(indices) > 0
    candidates = np.empty(_BLOCK + 1, np.int64)
    for begin in range(0, len(samples), _BLOCK):
        end = min(begin + _BLOCK, len(samples))
        # Without branches, drop the samples that lie on a slope or repeat the one before.
        candidates[0] = begin
        found = 1
        for i in range(begin + 1, end - 1):
            before, here, after = samples[i - 1], samples[i], samples[i + 1]
            candidates[found] = i
            found += ((here > before) & (here >= after)) | ((here < before) & (here <= after))
        candidates[found] = end - 1

        for i in candidates[: found + 1]:
            point = samples[i]
            if depth > 0 and point == stack[depth - 1]:
                continue
            rising = depth > 0 and point > stack[depth - 1]
            if depth > 1 and rising == (stack[depth - 1] > stack[depth - 2]):
                depth -= 1
            while depth > 2:
                a, b, c = stack[depth - 3], stack[depth - 2], stack[depth - 1]
                if not ((point >= b and a <= c) if rising else (point <= b and a >= c)):
                    break
                ranges[closed] = abs(b - c)
                means[closed] = 0.5 * (b + c)
                if keep_indices:
                    indices[closed, 0] = stack_index[depth - 2]
                    indices[closed, 1] = stack_index[depth - 1]
                closed += 1
                depth -= 2
            stack[depth] = point
            stack_index[depth] = first_index + i
            depth += 1
    return depth, closed
