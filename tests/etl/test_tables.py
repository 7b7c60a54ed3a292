from dataclasses import replace

import numpy as np
import pytest

from etl.errors import InputError
from etl.tables import WorldTable, have_same_figures

Z = np.arange(16.0).reshape(4, 4)
Y = np.arange(16.0).reshape(4, 4) + 50
GOOD = {"intermediate": Z, "final": Y, "countries": ["A", "B"], "industries": ["x", "y"]}


def test_from_arrays_sums_each_countrys_categories_and_defaults_output_to_row_sums():
    table = WorldTable.from_arrays(**GOOD)
    assert table.final[0].tolist() == [101, 105]
    assert table.output[0] == 6 + 206


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"intermediate": Z[:3]}, r"shape \(3, 4\)"),
        ({"final": Y[:, :3]}, "a multiple of 2 columns"),
        ({"output": [1, 2]}, "output has 2 figures"),
        ({"countries": ["A", "A"]}, "repeats A"),
        ({"final": np.where(Y == 55, np.nan, Y)}, r"nan at \(1, 1\)"),
        ({"output": list("abcd")}, "not an array of numbers"),
    ],
)
def test_from_arrays_names_what_is_wrong(change, message):
    with pytest.raises(InputError, match=message):
        WorldTable.from_arrays(**GOOD | change)


def test_the_same_figures_in_another_order_are_the_same_table():
    table = WorldTable.from_arrays(**GOOD)
    backwards = WorldTable.from_arrays(Z[::-1, ::-1], Y[::-1, ::-1], ["B", "A"], ["y", "x"])
    assert have_same_figures(table, backwards)
    assert not have_same_figures(table, replace(backwards, output=backwards.output + 0.001))
    assert not have_same_figures(table, WorldTable.from_arrays(**GOOD | {"countries": ["A", "C"]}))
