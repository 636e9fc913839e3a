import pytest

from tests.cli.invoke import invoke

OWN = """
def greedy(instance, selected):
    print("thinking")
    return {selected[0]: instance.goods}

def crashing(instance):
    raise ValueError("[bold]no idea")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "audited.py").write_text(OWN)
    (tmp_path / "four.json").write_text(str([[1] * 8] * 4))
    invoke("construct", "fst-3x9", "-o", "three.json")


def test_ours_pass():
    result = invoke("audit", "three.json", "four.json", "--frontier")
    assert result.code == 0
    assert "two-of-three (2/3, 1) all 3 2 of 3 51/40 3/2 holds" in result.words
    assert "λ* = 39/40" in result.words
    assert result.words.endswith("every guarantee holds.")


def test_a_broken_guarantee_names_the_file_and_the_group():
    result = invoke("audit", "three.json", "-a", "audited:greedy", "--alpha", "2/3")
    assert result.code == 1
    assert "FAILED on three.json for the group a1, a2: audited:greedy breaks" in result.words
    assert invoke("audit", "three.json", "-a", "audited:greedy", "--alpha", "1/3").code == 0


def test_an_exception_is_a_failure_without_a_traceback():
    result = invoke("audit", "three.json", "-a", "audited:crashing")
    assert (result.code, result.err) == (1, "")
    assert "raised ValueError: [bold]no idea (audited.py, line 7)" in result.words


def test_json_is_not_mixed_with_what_the_algorithm_prints():
    data = invoke("audit", "three.json", "-a", "audited:greedy", "--beta", "1/2", "--json").json
    (instance,) = data["instances"]
    assert (data["format"], data["passed"], instance["file"]) == (1, False, "three.json")
    assert instance["algorithms"][0]["verdict"] == "broken"
    assert instance["optimum"]["alpha"]["beta"] == "1/2"


def test_out_of_time():
    result = invoke("audit", "three.json", "--time-limit", 0)
    assert result.code == 3
    assert "holds" not in result.out


def test_a_file_that_does_not_fit_is_named_before_any_work():
    result = invoke("audit", "three.json", "four.json", "-a", "two-of-three")
    assert (result.code, result.out) == (2, "")
    assert "four.json: two-of-three is for 2 or 3 agents" in result.err
