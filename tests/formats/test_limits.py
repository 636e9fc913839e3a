"""Input past a limit is refused, in a process whose memory and processor time are capped."""

import subprocess
import sys

import pytest

import mmsopt
from mmsopt import InputError
from mmsopt.formats import limits, reading
from mmsopt.formats.reading import parse

# Each text is a Python expression, so that the large ones are made in the capped process.
PAST_A_LIMIT = {
    "'1e999999999,1'": "exponent",
    "'[[1e999999999999999999999999]]'": "exponent",
    "'[' * 100_000 + ']' * 100_000": "nested deeper",
    "'{\"a\":' * 100_000": "nested deeper",
    "'{\"valuations\": [[1]], \"a\": ' + '[' * 200 + ']' * 200 + '}'": "nested deeper",
    "'[[' + '9' * 10**6 + ']]'": "at most 20,000 digits",
    "'1,' + '9' * 100_000": "at most 20,000 digits",
    "'1,' + 'x' * 10**6": "too long",
    "'1,' * 13_000_000": "10,000,000 values",
    "'[[' + '1,' * 13_000_000 + '1]]'": "10,000,000 values",
    "'1\\n' * 2_000_000": "1,100,000 lines",
    "''.join(f'a{i},g{i},1\\n' for i in range(4000))": "10,000,000 values",
    "'1e20000,' * 10_000 + '1'": "100,000,000 digits",
    "'[[' + '\"1e20000\",' * 10_000 + '1]]'": "100,000,000 digits",
    "'1e-20000' + ',1' * 10_000": "100,000,000 digits",
    "','.join(f'1/{10**999 + i}' for i in range(500))": "common denominator",
}
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from mmsopt import InputError
from mmsopt.formats.reading import parse
for text in sys.argv[1:]:
    try:
        print(ascii(parse(eval(text), "t")))
    except InputError as error:
        print(ascii(str(error)))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_refusals_fit_under_a_cap():
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *PAST_A_LIMIT], capture_output=True, text=True, check=True
    )
    for (text, cause), line in zip(PAST_A_LIMIT.items(), done.stdout.splitlines(), strict=True):
        assert cause in line, text


def test_a_file_is_not_read_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 20)
    monkeypatch.setattr(reading, "MAX_BYTES", 20)
    path = tmp_path / "long.jsonl"
    path.write_text("[[" + "1," * 50 + "1]]\n[[2]]\n")
    with pytest.raises(InputError, match="larger than the limit"):
        mmsopt.read(path)
    (_, long), short = reading.json_lines(path)
    assert short == (2, "[[2]]\n")
    with pytest.raises(InputError, match="larger than the limit"):
        parse(long, "t")
