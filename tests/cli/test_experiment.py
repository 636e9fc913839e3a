import csv

import pytest

from tests.cli.invoke import invoke


def test_it_writes_the_table_and_both_heat_maps(tmp_path):
    sizes = ["--agents", "3-4", "--goods", "8-9", "--exact-goods", 8, "--workers", 1]
    result = invoke("experiment", *sizes, "--samples", 2, "-o", tmp_path / "out")
    assert result.code == 0
    assert "n ≤ 8, m ≤ 8 2" in result.words
    rows = list(csv.DictReader((tmp_path / "out/experiment.csv").read_text().splitlines()))
    assert [(row["agents"], row["goods"], row["optimum"]) for row in rows] == [
        ("3", "8", "6"),
        ("3", "9", ""),
        ("4", "8", "8"),
        ("4", "9", ""),
    ]
    for name in ("served.png", "reduced.png"):
        assert (tmp_path / "out" / name).read_bytes().startswith(b"\x89PNG")


def test_a_run_cut_short_leaves_earlier_results_alone(tmp_path):
    (tmp_path / "experiment.csv").write_text("earlier")
    result = invoke("experiment", "-o", tmp_path, "--time-limit", 0, "--json")
    assert (result.code, result.json["complete"]) == (3, False)
    assert (tmp_path / "experiment.csv").read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--agents", "many"], "agents: expected a number or a range"),
        (["--goods", "9-3"], "goods, upper end: must be from 9"),
        (["--samples", 0], "samples: must be from 1"),
        (["--agents", "1-1000", "--goods", "1-1000"], "past the limit"),
        (["-o", __file__], "cannot be made a folder"),
    ],
)
def test_bad_usage(arguments, message):
    result = invoke("experiment", *arguments)
    assert result.code == 2
    assert message in result.err
