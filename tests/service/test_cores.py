from glowshop_service.solving.cores import Cores


def opened(total):
    cores = Cores()
    cores.open(total)
    return cores


def test_claims_wait_until_the_cores_are_opened():
    cores = Cores()
    claim = cores.claim(1)
    assert not claim.settled.is_set()
    cores.open(2)
    assert claim.settled.is_set() and claim.granted == 1


def test_a_default_claim_gets_all_that_is_free():
    cores = opened(8)
    cores.claim(3)
    assert cores.claim(0).granted == 5
    assert not cores.idle


def test_default_claims_that_wait_together_share():
    cores = opened(8)
    first = cores.claim(0)
    waiting = [cores.claim(0) for _ in range(3)]
    cores.release(first)
    assert [claim.granted for claim in waiting] == [2, 3, 3]


def test_a_claim_for_too_many_gets_all():
    assert opened(2).claim(16).granted == 2


def test_small_claims_do_not_overtake_a_large_one():
    cores = opened(2)
    running, large, small = cores.claim(1), cores.claim(2), cores.claim(1)
    assert (large.granted, small.granted) == (0, 0)
    cores.release(running)
    assert (large.granted, small.granted) == (2, 0)


def test_withdrawing_lets_the_next_in():
    cores = opened(2)
    _, large, small = cores.claim(1), cores.claim(2), cores.claim(1)
    cores.withdraw(large)
    assert large.settled.is_set()
    assert (large.granted, small.granted) == (0, 1)


def test_releasing_twice_frees_once():
    cores = opened(2)
    claim = cores.claim(2)
    cores.release(claim)
    cores.release(claim)
    assert cores.claim(0).granted == 2
