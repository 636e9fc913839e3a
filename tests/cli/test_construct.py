from tests.cli.invoke import invoke


def test_a_construction_pipes_into_certify():
    built = invoke("construct", "tensor", "--agents", 5, "--groups", 2)
    certified = invoke("certify", "-", "--json", stdin=built.out).json
    assert certified["lambda"]["value"] == built.json["claimed"]["lambda"]
    assert certified["lambda"]["served_at_optimum"] == 4


def test_a_failed_run_leaves_the_output_file_alone(tmp_path):
    path = tmp_path / "gap.json"
    assert invoke("construct", "ef1-gap", "--epsilon", "1/50", "-o", path)[:2] == (0, "")
    assert '"49/50"' in (before := path.read_text())
    failed = invoke("construct", "ef1-gap", "--epsilon", "x", "-o", path)
    assert (failed.code, failed.err) == (2, "mmsopt: epsilon: 'x' is not a number\n")
    assert path.read_text() == before
