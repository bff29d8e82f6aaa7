import gc

import pytest

from glowshop_solver.collector import collector_paused


def test_the_collector_runs_again_after_the_outermost_pause_even_on_an_error():
    with pytest.raises(ZeroDivisionError), collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
        raise ZeroDivisionError
    assert gc.isenabled()
