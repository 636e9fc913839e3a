import pickle

import pytest

import mmsopt

ROWS = {"Ann": [5, 4, 3, 2, 1, 1], "Bo": [1, 1, 2, 3, 4, 5], "Cy": [3, 3, 3, 3, 2, 2]}


def test_the_group_goes_by_name_or_index_and_is_the_first_by_default():
    by_index = mmsopt.allocate(ROWS, "lone-divider", select=[0, 2])
    assert by_index == mmsopt.allocate(ROWS, "lone-divider", select=iter(["Ann", "Cy"]))
    assert by_index.selected == ("Ann", "Cy")
    assert mmsopt.allocate(ROWS, "lone-divider").selected == ("Ann", "Bo")
    assert mmsopt.allocate(ROWS, "lone-divider", select="Cy").selected == ("Cy",)
    assert pickle.loads(pickle.dumps(by_index)) == by_index


def test_leftovers_go_to_the_agents_who_are_not_selected():
    outcome = mmsopt.allocate([[1] * 9] * 3, "lone-divider-poly", select=[1])
    assert outcome.allocation.utilities == (3, 3, 3)


@pytest.mark.parametrize(
    ("algorithm", "select", "message"),
    [
        ("lone", None, "'lone' is not one of round-robin-half"),
        (None, None, "None is not one of"),
        ("lone-divider", [0, 1, 2], "at most 2 of 3 agents, and 3 are selected"),
        ("lone-divider", [0, "Ann"], "'Ann' is selected twice"),
        ("lone-divider", ["Di"], "no agent is named 'Di'"),
        ("lone-divider", [3], "must be from 0 to 2"),
        (lambda instance: [], [0], "has no parameter `selected`"),
        (lambda: None, None, r"must take \(instance\) or"),
    ],
)
def test_bad_arguments(algorithm, select, message):
    with pytest.raises(mmsopt.InputError, match=message):
        mmsopt.allocate(ROWS, algorithm, select)


def test_two_of_three_refuses_four():
    with pytest.raises(mmsopt.InputError, match="is for 2 or 3 agents, and there are 4"):
        mmsopt.allocate([[1]] * 4, "two-of-three")


def test_no_allocation_rests_on_an_unproved_share():
    with pytest.raises(mmsopt.OutOfBudget):
        mmsopt.allocate(mmsopt.construct("fst-3x9"), "lone-divider", time_limit=0)
