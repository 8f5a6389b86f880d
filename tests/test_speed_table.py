"""The table that `make bench` prints."""

import pytest
from harlab.experiments.benchmarks.table import print_table, row
from harlab.experiments.benchmarks.timing import Race, require

from harlab.errors import InputError


@pytest.mark.parametrize(
    ("ours_s", "peers_s", "shown"),
    [
        (0.0000871, 0.00366, "0.0871 ms | 3.66 ms | 42"),
        (24.7, 864_000, "24.7 s | 10 d | 35,000"),
        (1869.8, 7.2, "31.2 min | 7.2 s | 0.00385"),
    ],
)
def test_a_row_has_three_digits_in_a_fitting_unit(ours_s, peers_s, shown):
    printed = row(Race("Work", "a peer", ours_s, peers_s, "equal"))
    assert printed.replace("\N{NO-BREAK SPACE}", " ") == f"| Work | a peer | {shown} | equal |"


def test_a_part_that_fails_or_lacks_its_data_does_not_stop_the_others(capsys):
    def disagreeing():
        yield Race("Wrong work", "a peer", 1, 2, require(False, "equal scores"))

    def lacking():
        raise InputError("It needs HAPT.")

    parts = {"disagreeing": disagreeing, "lacking": lacking, "good": lambda: [Race("Good work", "a peer", 1, 2, "")]}
    assert print_table(parts) == ["disagreeing"]
    out, err = capsys.readouterr()
    assert "Wrong work" not in out and "Expected: equal scores" in err
    assert "| not run | It needs HAPT. |" in out and "| Good work |" in out
