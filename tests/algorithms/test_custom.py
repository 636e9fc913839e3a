import os
import sys

import numpy
import pytest

import mmsopt

INSTANCE = mmsopt.Instance([[3, 1, 1], [1, 1, 3]], ["Ann", "Bo"], ["car", "cat", "cup"])


@pytest.mark.parametrize(
    "returned",
    [
        [[0], [1, 2]],
        (("car",), {"cup", 1}),
        {"Ann": ["car"], 1: range(1, 3)},
        [numpy.array([0]), numpy.array([2, 1])],
        mmsopt.Allocation(INSTANCE, [[0], [1, 2]]),
        mmsopt.allocate(INSTANCE, "two-of-three"),
    ],
)
def test_forms_of_an_allocation(returned):
    allocation = mmsopt.allocate(INSTANCE, lambda instance: returned).allocation
    assert allocation.to_dict() == {"Ann": ["car"], "Bo": ["cat", "cup"]}


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "expected a list or a mapping of bundles, not None"),
        ([0, 1, 1], "expected each bundle to be a list of goods, not 0"),
        (["car", "cat"], "expected each bundle to be a list of goods"),
        ([[0, 1, 2]], "there are 1 bundles, not 2"),
        ([[0, 1], [1, 2]], "'cat' is handed out twice"),
        ({"Ann": [0, 1]}, "'cup' is not handed out"),
        ([[0, 1], [-1]], "no good with index -1"),
        ([[0, 1], ["dog"]], "no good named 'dog'"),
        ([[0, 1], [2.0]], "2.0 is neither a name nor an index"),
        ([[False, True], [2]], "is neither a name nor an index"),
        ({"Cy": [0, 1, 2]}, "no agent named 'Cy'"),
        ({"Ann": [0], 0: [0, 1, 2]}, "an agent is there twice"),
    ],
)
def test_invalid_allocations(returned, message):
    with pytest.raises(mmsopt.CheckFailed, match=f"returned an invalid allocation: .*{message}"):
        mmsopt.allocate(INSTANCE, lambda instance: returned)


@pytest.mark.parametrize(
    "function",
    [
        lambda instance, selected: {selected[0]: instance.goods},
        lambda instance, who: {who[0]: instance.goods},
        lambda instance, group=None: {group[0]: instance.goods},
        lambda instance, seed=0, *, selected: {selected[0]: instance.goods},
    ],
)
def test_ways_to_take_the_group(function):
    assert mmsopt.allocate(INSTANCE, function, ["Bo"]).allocation.bundles == ((), (0, 1, 2))


def test_an_optional_parameter_of_another_name_is_left_alone():
    outcome = mmsopt.allocate(INSTANCE, lambda instance, lucky=1: {lucky: instance.goods})
    assert (outcome.selected, outcome.allocation["Ann"]) == ((), ())


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda instance: {}["x"], r"raised KeyError: 'x' \(test_custom.py, line \d+\)"),
        (lambda instance: sys.exit(), r"raised SystemExit \(test_custom.py"),
        (lambda instance: instance.agent_index("Di"), r"raised InputError: .* \(test_custom.py"),
    ],
)
def test_an_exception_is_a_failure_with_its_place(function, message):
    with pytest.raises(mmsopt.CheckFailed, match=message):
        mmsopt.allocate(INSTANCE, function)


def test_the_time_limit_stops_a_function_that_never_returns():
    def stubborn(instance):
        while True:
            try:
                sum(range(1000))
            except Exception:
                continue

    with pytest.raises(mmsopt.OutOfBudget):
        mmsopt.allocate(INSTANCE, stubborn, time_limit=0.05)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "own_rule.py").write_text(
        "WHO = 0\ndef f(i):\n    print('hi')\n    return {WHO: i.goods}\n"
    )
    (tmp_path / "own_fault.py").write_text("\n1 / 0\n")
    yield
    sys.modules.pop("own_rule", None)


@pytest.mark.parametrize("name", ["own_rule:f", "own_rule.py:f"])
def test_loading_from_the_current_folder(folder, name, capsys):
    assert mmsopt.allocate(INSTANCE, name).allocation.bundles == ((0, 1, 2), ())
    assert capsys.readouterr() == ("", "hi\n")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("own_rule:g", "own_rule.py has no function 'g'"),
        ("own_absent:f", "No module named 'own_absent'"),
        ("absent.py:f", "there is no file 'absent.py'"),
        ("own_fault:f", r"ZeroDivisionError: division by zero \(own_fault.py, line 2\)"),
        (":f", "algorithm: importing ''"),
    ],
)
def test_what_cannot_be_loaded(folder, name, message):
    with pytest.raises(mmsopt.InputError, match=message):
        mmsopt.allocate(INSTANCE, name)


def test_what_a_child_process_prints_stays_out_of_results(tmp_path, capfd):
    code = "import os\ndef f(i):\n    os.system('echo child')\n    return {0: i.goods}\n"
    (tmp_path / "noisy.py").write_text(code)
    mmsopt.allocate(INSTANCE, f"{tmp_path / 'noisy.py'}:f")
    os.write(1, b"result")
    assert capfd.readouterr() == ("result", "child\n")
