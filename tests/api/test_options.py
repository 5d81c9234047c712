"""Reading options in the forms in which Python users have them."""

import numpy as np
import pandas as pd
import pytest

import fivecc

NUMBERED = pd.DataFrame([[7, 0, 1, 1], [8, 1, 2, 1], [9, 2, 0, 2]])


@pytest.mark.parametrize("types", [1, "1", [1], {"1"}, np.array([1]), map(str, [1])])
def test_columns_and_types_may_be_integers(tmp_path, types):
    columns = dict(zip(("edge_id", "source", "target", "type_column"), np.arange(4), strict=True))
    fivecc.decompose(NUMBERED, **columns, types=types).save(tmp_path)
    assert sorted(fivecc.load(tmp_path).cuts["edge"]) == [7, 8]
    assert fivecc.verify(NUMBERED, tmp_path)


def test_no_types_are_all_types():
    result = fivecc.decompose(NUMBERED, source=1, target=2, types=None)
    assert result.connectivity(0, 1) == 2 and fivecc.verify(NUMBERED, result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header": 0}, "header must be True, False or None"),
        ({"drop_bad_edges": "no"}, "drop_bad_edges must be True or False"),
        ({"source": NUMBERED[1], "target": NUMBERED[2]}, "source takes a name as text"),
        ({"types": [None]}, "types takes a name as text"),
    ],
)
def test_options_of_another_type_are_refused(options, message):
    with pytest.raises(fivecc.InputError, match=message):
        fivecc.decompose(NUMBERED, **options)


def test_arguments_in_the_wrong_place():
    with pytest.raises(fivecc.InputError, match="decompose_neo4j"):
        fivecc.decompose("neo4j://")
    with pytest.raises(fivecc.InputError, match="named by a path, not by a DataFrame"):
        fivecc.verify("result", NUMBERED)
