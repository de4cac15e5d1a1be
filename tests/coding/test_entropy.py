import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from labkit.coding import entropy

counts = st.lists(st.integers(1, 99), min_size=2, max_size=5)
numbers = st.lists(st.one_of(st.integers(-3, 3), st.integers(-(2**24), 2**24)), max_size=60)


def test_the_printed_table():
    p = np.array([16, 4, 4, 2, 2, 2, 1, 1]) / 32
    lengths = [len(word) for word in entropy.huffman_code(dict(enumerate(p))).values()]
    assert entropy.entropy(p) == p @ lengths == 2.3125


@given(counts)
def test_no_prefix_code_is_shorter(weights):
    lengths = [len(word) for word in entropy.huffman_code(dict(enumerate(weights))).values()]
    possible = itertools.product(range(1, 5), repeat=len(weights))
    best = min(np.dot(l, weights) for l in possible if sum(2.0**-n for n in l) <= 1)
    assert np.dot(lengths, weights) == best
    assert entropy.entropy(weights) == pytest.approx(stats.entropy(weights, base=2))


@given(st.lists(st.sampled_from(["a", None, 3, (1, 2)]), min_size=1))
def test_any_symbols_come_back(symbols):
    code = entropy.huffman_code(Counter(symbols))
    assert entropy.decode(entropy.encode(symbols, code), code) == symbols


def test_one_symbol_has_a_one_bit_word():
    assert entropy.huffman_code({"a": 9, "b": 0}) == {"a": "0"}
    assert str(entropy.entropy({"a": 9})) == "0.0"


@given(st.lists(numbers, max_size=3))
def test_compress_round_trips_and_refuses_any_cut(lists):
    payload = entropy.compress(*lists)
    assert [x.tolist() for x in entropy.decompress(payload)] == lists
    for end in range(len(payload)):
        with pytest.raises(ValueError, match="cut off"):
            entropy.decompress(payload[:end])


@given(st.binary(max_size=40))
def test_foreign_bytes_are_read_or_refused_by_name(payload):
    try:
        assert sum(map(len, entropy.decompress(payload))) <= 8 * len(payload)
    except ValueError as error:
        assert "The stream" in str(error)


def test_compress_comes_close_to_the_entropy():
    x = np.random.default_rng(0).geometric(0.1, 50_000)
    assert 0 < 8 * len(entropy.compress(x)) / len(x) - entropy.entropy(np.bincount(x)) < 0.05


@given(st.lists(st.integers(0, 1)))
def test_runs_equal_groupby(x):
    values, lengths = entropy.runs(x)
    assert list(zip(values, lengths, strict=True)) == [
        (v, len(list(g))) for v, g in itertools.groupby(x)
    ]
    assert entropy.from_runs(values, lengths).tolist() == x


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: entropy.decode("01", {"a": "0", "b": "10", "c": "11"}), "cut off"),
        (lambda: entropy.decode("1", {"a": "0"}), "no word"),
        (lambda: entropy.decode("0", {"a": "0", "b": "01"}), "not prefix-free"),
        (lambda: entropy.encode("x", {"a": "0"}), "no word for the symbol 'x'"),
        (lambda: entropy.huffman_code([1, 2]), "must map"),
        (lambda: entropy.huffman_code({}), "empty"),
        (lambda: entropy.huffman_code({"a": -1}), "negative"),
        (lambda: entropy.canonical_code({"a": 1, "b": 1, "c": 2}), "No prefix code"),
        (lambda: entropy.compress([0.5]), "whole numbers"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
