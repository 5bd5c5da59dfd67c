"""The random examples are the same in every run, whichever tests are collected."""

import importlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import corpus


def test_loading_a_module_does_not_change_what_hypothesis_draws(tmp_path, monkeypatch):
    def drawn():
        examples = []

        @settings(derandomize=True, max_examples=30)
        @given(st.lists(st.integers(), min_size=20))
        def draw(example):
            examples.append(example)

        draw()
        return examples

    before = drawn()
    (tmp_path / "many_constants.py").write_text(f"NUMBERS = {list(range(7000, 7500))}")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("many_constants")
    assert drawn() == before


@pytest.mark.parametrize("name", [name for name in corpus.DEMANDS if "^" in name])
def test_totals_lie_on_the_side_of_the_limit_that_their_class_names(name):
    side, bits = name.split(" 2^")
    limit, sign = 2 ** int(bits), 1 if side == "over" else -1
    for _, demand in corpus.problems(name, 10):
        assert 0 < sign * (sum(demand.values()) - limit) < limit // 8
