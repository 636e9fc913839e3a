from fractions import Fraction

import pytest

import mmsopt
from mmsopt.constructions.tensor import add, default_epsilon, tensor_s, tensor_slice, tensor_t
from mmsopt.formats.reading import parse
from mmsopt.formats.writing import instance_text
from tests import brute


@pytest.mark.parametrize(
    ("n", "d", "bits"), [(4, 2, 56), (5, 2, 86), (6, 2, 120), (6, 3, 216), (7, 3, 296), (8, 4, 589)]
)
def test_the_tensor_family_has_the_claimed_optima(n, d, bits):
    instance = mmsopt.construct("tensor", agents=n, groups=d)
    assert (instance.n, instance.m) == (n, n + d * (2 * n - 3))
    assert len(set(instance.valuations)) == d
    assert max(instance.integer_rows[0][0]).bit_length() == bits
    certificate = mmsopt.certify(instance)
    assert [share.value for share in certificate.shares] == [1] * n
    assert certificate.optimal_mms.value == 1 - Fraction(1, 10 * n * d**n) ** (d * (n - 2) + 2)
    assert certificate.optimal_mms.served_at_optimum == -(-n // d) + 1
    assert instance.metadata["claimed"] == {
        "share": "1",
        "lambda": certificate.optimal_mms.to_dict()["value"],
        "served_at_optimum": certificate.optimal_mms.served_at_optimum,
    }


def test_the_first_u_is_plus_r():
    t = tensor_t(4, 2, epsilon := default_epsilon(4, 2))
    assert (t[2, 1], t[4, 1]) == (epsilon**4, -(epsilon**4))
    assert sum(t[index] for index in tensor_slice(t, 2, 1)) == 0
    assert min(add(tensor_s(4, 2), t).values()) > 0


def test_the_diagonal_for_two_groups_is_not_above_a_half():
    assert [tensor_s(4, 2)[i, i] * 8 for i in (1, 2, 3, 4)] == [7, 6, 4, 1]


def test_the_gap_instances_are_as_printed():
    def hundredths(name, **settings):
        return [100 * value for value in mmsopt.construct(name, **settings).valuations[0]]

    assert hundredths("ef1-gap") == [99, 99, 40, 40, 20, 1, 1]
    assert hundredths("ef1-gap", epsilon=0.02) == [98, 98, 40, 40, 20, 2, 2]
    assert hundredths("bag-filling-gap") == [99] * 5 + [95] + [55] * 3 + [45] * 3 + [5] + [1] * 5
    tight = hundredths("poly-tightness", agents=4, epsilon="1/20", tiny_epsilon=0.01)
    assert tight == [94] * 3 + [45, 45, 25] + [1] * 3
    assert brute.share(tight, 4) == 95


@pytest.mark.parametrize("name", ["tensor", "poly-tightness", "ef1-gap", "fst-3x9"])
def test_the_file_reads_back_exactly(name):
    assert parse(instance_text(mmsopt.construct(name)), name) == mmsopt.construct(name)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("tensors", {}, "there are tensor, poly-tightness, .*fst-3x9"),
        ("tensor", {"agents": 3}, "agents: must be from 4"),
        ("tensor", {"agents": 7, "groups": 4}, "groups of 7 agents: must be from 2 to 3"),
        ("tensor", {"agents": 100}, "past the limit"),
        ("tensor", {"epsilon": "1e-19000"}, "past the limit"),
        ("tensor", {"epsilon": 0.9}, "makes a value negative"),
        ("tensor", {"epsilon": 0}, "epsilon: must be above 0"),
        ("poly-tightness", {"tiny_epsilon": 1}, "tiny epsilon: must be below 1"),
        ("poly-tightness", {"agents": 500, "epsilon": "1e-9000"}, "past the limit"),
        ("ef1-gap", {"epsilon": "1e-20000"}, "past the limit"),
        ("ef1-gap", {"agents": 4}, "agents: cannot be set for ef1-gap; it takes only epsilon"),
        ("fst-3x9", {"epsilon": 0.1}, "one fixed instance"),
    ],
)
def test_bad_settings(name, settings, message):
    with pytest.raises(mmsopt.InputError, match=message):
        mmsopt.construct(name, **settings)
