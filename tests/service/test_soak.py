from benchmarks.soak.soaking import soak


def test_three_nodes_come_through_one_fault_of_each_kind(warm_kernels, fragile_postgres, tmp_path):
    figures = soak(fragile_postgres, tmp_path, count=5, seed=1, takeover_after=2)

    assert [figure.name for figure in figures if figure.missed and figure.unit != "s"] == []
