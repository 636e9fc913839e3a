import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from mmsopt import Allocation, CheckFailed, InputError, Instance

NAMED = Instance([[1, 0], ["1/10", 3]], ["Ann", "Bo"], ["car", "hut"])


@pytest.mark.parametrize(
    "source",
    [
        {"Ann": {"car": 1}, "Bo": {"car": 0.1, "hut": "3"}},
        pd.DataFrame({"car": [1, 0.1], "hut": [0, 3]}, index=["Ann", "Bo"]),
        pd.DataFrame({"car": np.float32([1, 0.1]), "hut": [0, 3]}, index=["Ann", "Bo"]),
    ],
)
def test_named_forms(source):
    assert Instance(source) == NAMED


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), Decimal("0.1"), "1e-1", " 1 / 10 ", ".1"])
def test_a_tenth_is_a_tenth(tenth):
    assert Instance([[tenth]]).valuations == ((Fraction(1, 10),),)


def test_numpy_integers_do_not_wrap():
    instance = Instance(np.full((1, 4), 2**62))
    assert instance.value(0, range(4)) == 2**64


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2], [3, -4]],), r"row 2 \(agent 'a2'\), column 2 \(good 'g2'\): -4 is negative"),
        (([[1, "x"]],), "column 2 .* 'x' is not a number"),
        (([[True]],), "True is not a number"),
        (([[None]],), "None is not a number"),
        (([[math.inf]],), "is infinite"),
        (([[math.nan]],), "is not a number"),
        (([["1/0"]],), "divides by zero"),
        (([["1e999999999"]],), "exponent"),
        (([["9" * 20_001]],), "at most 20,000 digits"),
        (([[1, 2], [3]],), "row 2 .* 1 values where there are 2 goods"),
        (([1, 2],), "row 1 .* expected a list"),
        (([],), "there are no agents"),
        (([[1], [2]], ["Ann", "Ann"]), "agents: the name 'Ann' is repeated, at 1 and 2"),
        (([[1], [2]], ["Ann"]), "1 names for 2 rows"),
        (({"Ann": {"car": 1}}, None, ["hut"]), "'car' is not listed in goods"),
    ],
)
def test_bad_input_names_the_cause_and_the_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(*arguments)


def test_an_allocation_maps_names_and_hands_out_each_good_once():
    allocation = Allocation(NAMED, [[], [1, 0]])
    assert allocation == {"Ann": (), "Bo": ("car", "hut")}
    assert allocation.utilities == (0, Fraction(31, 10))
    for bundles, message in (([[0], [0, 1]], "twice"), ([[0], []], "'hut' is not handed out")):
        with pytest.raises(CheckFailed, match=message):
            Allocation(NAMED, bundles)
