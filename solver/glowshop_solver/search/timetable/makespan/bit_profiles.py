"""What is free of each machine and resource as sets of bits, so that 64 time units are tested at once.

Bit `time & 63` of word `time >> 6` stands for a time unit. A resource has a plane for each binary digit of
its capacity, and a machine has one.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from glowshop_solver.jit.kernels import inlined
from glowshop_solver.model.arrays import Records, record
from glowshop_solver.model.columns import Column

# Words are signed, since Numba makes a float of a sum of signed and unsigned numbers.
_ALL = -1

# One binary digit of what an operation takes, from the lowest up. The masks are all ones or all zeros.
DIGIT = record(plane=np.uint64, taken=np.int64, is_highest=np.int64)


@inlined
def first_fit(free: Column, digits: Records, start: int, duration: int, limit: int) -> int:
    """The first start from this one with room for the work, or one that ends past the limit."""
    while duration and start + duration <= limit:
        end = start + duration
        # No start before the last obstacle can fit, so look back from the end.
        word = (end - 1) >> 6
        blocked = _blocked(free[word], digits) & _before(end)
        while not blocked and word > start >> 6:
            word -= 1
            blocked = _blocked(free[word], digits)
        after_obstacle = (word << 6) + 64 - leading_zeros(blocked)
        if after_obstacle <= start:
            break
        word = after_obstacle >> 6
        room = ~_blocked(free[word], digits) & _from(after_obstacle)
        while not room:
            word += 1
            room = ~_blocked(free[word], digits)
        start = (word << 6) + trailing_zeros(room)
    return start


@inlined
def occupy(free: Column, digits: Records, start: int, end: int) -> None:
    times, last = _from(start), (end - 1) >> 6
    for word in range(start >> 6, last + 1):
        if word == last:
            times &= _before(end)
        planes, borrow = free[word], 0
        for digit in digits:
            idle, taken = planes[digit.plane], digit.taken & times
            planes[digit.plane], borrow = idle ^ taken ^ borrow, _borrow(idle, taken, borrow)
        times = _ALL


@inlined
def _blocked(planes: Column, digits: Records) -> int:
    """The times at which taking these amounts would leave less than nothing of something."""
    blocked = borrow = 0
    for digit in digits:
        borrow = _borrow(planes[digit.plane], digit.taken, borrow)
        blocked |= borrow & digit.is_highest
    return blocked


@inlined
def _borrow(idle: int, taken: int, borrow: int) -> int:
    """What one digit of 64 subtractions borrows from the next."""
    return (~idle & (taken | borrow)) | (taken & borrow)


@inlined
def _from(time: int) -> int:
    return _ALL << (time & 63)


@inlined
def _before(end: int) -> int:
    """Within the word of the last time unit before the end."""
    return ~(_from(end - 1) << 1)
