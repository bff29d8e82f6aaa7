"""Lets kernels find a machine's window at a time in a few steps, however long its calendar.

Time is cut into as many equal buckets as the machine has windows. The `shortcut` of its n-th window is the
number of windows that end before the n-th bucket.
"""

import numpy as np

from glowshop_solver.problem.arrays import Records


def add_shortcuts(machines: Records, windows: Records) -> None:
    """Fill in both arrays. Without this, lookups are slower but still right."""
    begins, firsts, patterns = np.unique(machines["windows_begin"], return_index=True, return_inverse=True)
    rates = np.zeros(len(begins), np.uint32)
    for pattern, (begin, end) in enumerate(zip(begins, machines["windows_end"][firsts], strict=True)):
        own = windows[begin:end]
        rates[pattern] = rate = ((len(own) - 1) << 32) // (int(own["start"][-1]) + 1)
        last_buckets = (own["end"][:-1].astype(np.int64) * rate) >> 32
        own["shortcut"] = np.searchsorted(last_buckets, np.arange(len(own)))
    machines["bucket_rate"] = rates[patterns]
