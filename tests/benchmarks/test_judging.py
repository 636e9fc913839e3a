from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.cases import Case
from benchmarks.contenders import Answer
from benchmarks.judging import wrong_answers

CASE = Case("five goods", "share", ((4, 5, 6, 7, 8),), 2)
BEST, GREEDY = [[[0, 1, 2], [3, 4]]], [[[4, 1, 0], [3, 2]]]


def test_a_witness_that_beats_an_optimum_shows_it_wrong():
    answers = {"right": Answer(True, BEST), "hasty": Answer(True, GREEDY)}
    assert wrong_answers(CASE, answers) == {"hasty": "bounds a share by 13, but 15 is possible"}


def test_a_known_share_needs_no_rival():
    answers = {"hasty": Answer(True, GREEDY)}
    assert not wrong_answers(CASE, answers)
    assert set(wrong_answers(replace(CASE, shares=(Fraction(15),)), answers)) == {"hasty"}


@pytest.mark.parametrize(("bounds", "wrong"), [((13, 15), 0), ((13, 14), 1), ((14, 15), 1)])
def test_unproved_bounds_must_still_be_true(bounds, wrong):
    answers = {"right": Answer(True, BEST), "stopped": Answer(False, GREEDY, shares=[bounds])}
    assert len(wrong_answers(CASE, answers)) == wrong


@pytest.mark.parametrize("bundles", [[[0, 1, 2, 4], [3, 4]], [[0, 1], [3, 4]], [[0, 1, 2, 3, 4]]])
def test_an_invalid_witness_is_wrong_and_refutes_nobody(bundles):
    answers = {"right": Answer(True, BEST), "cheat": Answer(True, [bundles])}
    assert wrong_answers(CASE, answers) == {"cheat": "a witness is no partition"}


def test_ratios_are_judged_by_allocations():
    case, partitions = Case("swap", "certify", ((2, 1), (1, 2)), 2), [[[0], [1]]] * 2
    answers = {
        "right": Answer(True, partitions, [[0], [1]], ratio=Fraction(2)),
        "hasty": Answer(True, partitions, [[1], [0]]),
        "boastful": Answer(True, partitions, [[0], [1]], ratio=Fraction(3)),
        "stopped": Answer(False, partitions, [[1], [0]]),
    }
    assert set(wrong_answers(case, answers)) == {"hasty", "boastful"}
