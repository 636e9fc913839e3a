import csv
import json
import random
import sqlite3
from contextlib import closing
from fractions import Fraction

import pytest

from tests import brute
from tests.cli.invoke import invoke

TABLES = [brute.random_rows(random.Random(seed), 3, 6, 50) for seed in range(8)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in" / "deep").mkdir(parents=True)
    lines = [json.dumps({"name": "=1+1", "valuations": rows}) for rows in TABLES]
    (tmp_path / "in" / "many.jsonl").write_text("\n".join(lines))
    (tmp_path / "in" / "deep" / "[red].CSV").write_text("3,1,2\n4,4,5\n")
    (tmp_path / "in" / "notes.md").write_text("no instance")
    return tmp_path


def table(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def stored(path):
    with closing(sqlite3.connect(path)) as db:
        return dict(db.execute("SELECT * FROM units"))


def test_a_bad_instance_is_recorded_and_the_rest_are_right(folder):
    (folder / "in" / "bad.json").write_text("[[1, -2]]")
    result = invoke("batch", "in", "in/many.jsonl", "-o", "in/out.csv", "--workers", 1)
    assert result.code == 2 and "10 instances: 9 optimal, 1 error." in result.words
    assert "in/deep/[red].CSV" in result.out and "Passed over 1 " in result.err
    bad, plain, *rows = table("in/out.csv")
    assert bad["status"] == "error" and "negative" in bad["note"] and "negative" in result.err
    assert (plain["shares"], plain["lambda"]) == ("3; 5", "1")
    for number, (row, values) in enumerate(zip(rows, TABLES, strict=True), 1):
        truth = brute.optima(values)
        assert (row["source"], row["name"]) == (f"in/many.jsonl:{number}", "'=1+1")
        assert (Fraction(row["lambda"]), int(row["every"])) == (truth["lambda"], truth["every"])


def test_a_resumed_batch_does_only_what_was_edited(folder):
    command = ["batch", "in", "--store", "store", "--json", "--workers", 1]
    first, before = invoke(*command), stored("store")
    (folder / "in" / "deep" / "[red].CSV").write_text("2,1\n1,2\n")
    second = invoke(*command, "-o", "out.jsonl")
    assert first.code == second.code == 0 and second.json["complete"]
    assert second.json["instances"][0]["result"]["lambda"]["value"] == "2"
    assert second.json["instances"][1:] == first.json["instances"][1:]
    assert before.items() <= stored("store").items() and len(stored("store")) == len(before) + 1
    with open("out.jsonl") as lines:
        assert list(map(json.loads, lines)) == [
            {"format": 1, **r} for r in second.json["instances"]
        ]
    assert "k: not given there, 4 here" in invoke(*command, "-k", 4).err


def test_a_slow_instance_is_bounded_and_done_again_with_more_time(folder):
    rng = random.Random(0)
    (folder / "slow.json").write_text(json.dumps([[rng.getrandbits(200) for _ in range(90)]] * 7))
    command = ["batch", "slow.json", "in/deep", "--store", "store", "-o", "out.csv", "--workers", 1]
    assert invoke(*command, "--instance-time-limit", 0.2).code == 3
    slow, _ = table("out.csv")
    assert (slow["status"], slow["lambda"]) == ("bounded", "") and " to " in slow["shares"]
    invoke(*command, "--instance-time-limit", 0.2)
    assert table("out.csv")[0] == slow
    invoke(*command, "--instance-time-limit", 0.7)
    assert float(table("out.csv")[0]["seconds"]) >= 0.7


def test_an_audit_has_a_row_for_each_algorithm_and_fails_with_one(folder):
    code = "def first(instance):\n    return {0: range(instance.m)}\nfirst.guarantee = (1, 1)"
    (folder / "mine.py").write_text(code)
    result = invoke("batch", "in/deep", "-a", "ordinal", "-a", "mine.py:first", "-o", "out.csv")
    assert result.code == 1 and "a2 gets 0" in result.err
    verdicts = [(row["algorithm"], row["verdict"]) for row in table("out.csv")]
    assert verdicts == [("ordinal", "holds"), ("mine.py:first", "broken")]


def test_a_stopped_batch_leaves_an_existing_table_alone(folder):
    (folder / "out.csv").write_text("precious")
    assert invoke("batch", "in", "-o", "out.csv", "--time-limit", 0).code == 3
    assert (folder / "out.csv").read_text() == "precious" and table("partial-out.csv") == []


def test_a_batch_of_nothing_but_errors_leaves_an_existing_table_alone(folder):
    (folder / "out.csv").write_text("precious")
    (folder / "bad.jsonl").write_text("not json")
    assert invoke("batch", "bad.jsonl", "-o", "out.csv").code == 2
    assert (folder / "out.csv").read_text() == "precious"
    assert table("partial-out.csv")[0]["note"] == "is not a JSON object or list"


@pytest.mark.parametrize("name", ["in/deep/out.csv", "in/deep/out.jsonl"])
def test_an_output_among_the_inputs_replaces_only_results(folder, name):
    for _ in range(2):
        assert "1 instance: 1 optimal" in invoke("batch", "in/deep", "-o", name).words
    (folder / name).write_text("[[1, 2], [3, 4]]")
    assert "is among the inputs" in invoke("batch", "in", "-o", name).err
    assert (folder / name).read_text() == "[[1, 2], [3, 4]]"


def test_every_entry_of_a_json_list_is_done_exactly_and_notes_are_shown(folder):
    tiny = "0.1" + "0" * 30 + "1"
    (folder / "list.json").write_text(f'[{{"values": [{tiny}], "x": 1}}, {{"values": [-1]}}]')
    result = invoke("batch", "list.json", "--json", "--workers", 1)
    first, second = result.json["instances"]
    assert Fraction(first["result"]["shares"][0]["value"]) == Fraction(tiny)
    assert (second["source"], second["status"]) == ("list.json:2", "error")
    assert "list.json:1: Keys that play no part: 'x'." in result.err
    assert len(invoke("batch", "list.json", "--entry", 1, "--json").json["instances"]) == 1


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("-", "save standard input"),
        ("nowhere", "no such file or folder"),
        ("in -o out.txt", "must end in .csv or .jsonl"),
        ("in/many.jsonl -o in/many.jsonl", "is also an output"),
        ("in -o x.csv --store x.csv", "is also the store"),
        ("in --alpha 1/2", "name an --algorithm"),
        ("in -a nothing", "is not one of"),
        ("in --engine nothing", "is not one of"),
        ("in --instance-time-limit 0", "must be above 0"),
    ],
)
def test_bad_requests(arguments, message):
    result = invoke("batch", *arguments.split())
    assert result.code == 2 and message in result.err
