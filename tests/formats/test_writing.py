import csv
import json
from fractions import Fraction

import pytest

import mmsopt
from mmsopt import InputError, Instance
from mmsopt.formats.published import published_instance, published_names
from mmsopt.formats.reading import parse
from mmsopt.formats.writing import instance_text, write_csv


def test_an_instance_file_reads_back_exactly():
    agents = ["# Zoe\u0308", ' "x"\n']
    instance = Instance([[10**5000, "1/3"], [0.1, 0]], agents, metadata={"ratio": Fraction(1, 2)})
    text = instance_text(instance)
    assert json.loads(text)["format"] == 1
    assert parse(text, "t") == instance
    assert parse(text, "t").metadata == {"ratio": "1/2"}


def test_text_stays_text_in_csv(tmp_path):
    row = ["=1+1", " @x", "-a", "+b", "\tc", 'a,"b"\r\nc', Fraction(1, 3), -2, None]
    write_csv(tmp_path / "t.csv", ["=head"], [row])
    with open(tmp_path / "t.csv", newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=head"],
            ["'=1+1", "' @x", "'-a", "'+b", "'\tc", 'a,"b"\r\nc', "1/3", "-2", ""],
        ]


def test_a_failure_midway_keeps_the_old_file(tmp_path):
    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(ZeroDivisionError):
        write_csv(tmp_path / "t.csv", ["x"], ([1 // x] for x in (1, 0)))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("fst-3x9", "39/40"),
        ("ezra-garbuz-4x11", "20/21"),
        ("kpw-3x12", "4054999/4055000"),
        ("fst-family-5x18", "229/230"),
        ("alexandrov-4x11", "29/30"),
        ("alexandrov-6x15", "27/28"),
        ("alexandrov-8x19", "103/104"),
    ],
)
def test_published_instances_are_cited_and_have_their_ratio(name, ratio):
    instance = published_instance(name)
    assert name in published_names()
    assert instance.metadata["source"]
    assert mmsopt.optimal_mms(instance).value == Fraction(ratio)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match="fst-3x9"):
        published_instance("../pyproject")
