import json

import numpy as np
from attrs import evolve

from termcore.algebra import Formula, Space, keep_values, stack, where

REGIONS = ["a", "b", "c", "d"]
SHARED = {"COM": ["x", "y", "z"], "SRC": ["dom", "imp"], "ORG": REGIONS, "REG": REGIONS}


def record_trade():
    random = np.random.default_rng(0)
    space = Space({"KERNEL": ["near", "far"], **SHARED})
    distance, sold = 1 + random.random((4, 4)), random.random((3, 4))
    powers = space.constant([-2.0, -1.0], "KERNEL")
    kernels = keep_values(space.constant(distance, "ORG REG") ** powers, "KERNEL ORG REG")
    supply = space.constant(sold, "COM REG").relabel(REG="ORG")
    trade = kernels.look_up("KERNEL", "COM", [1, 0, 1]) * where(supply > 0.5, supply, 0.0)
    expected = distance ** -np.array([1, 2, 1])[:, None, None] * (sold * (sold > 0.5))[..., None]
    both = stack("SRC", dom=trade, imp=trade.sum("ORG") * space.leaf("price", "REG"))
    imported = np.broadcast_to(expected.sum(1, keepdims=True) * np.arange(4), expected.shape)
    formula = Formula.of(both, "COM SRC ORG REG", {"price": np.arange(4.0)})
    return formula, np.stack([expected, imported], 1)


def test_a_formula_has_the_same_values_in_a_space_without_its_inner_axes():
    formula, expected = record_trade()
    np.testing.assert_allclose(formula.evaluate(), expected)
    np.testing.assert_allclose(formula.bind(Space(SHARED)).evaluate(formula.axes), expected)


def test_its_steps_are_json():
    formula, expected = record_trade()
    copied = evolve(formula, steps=json.loads(json.dumps(formula.steps)))
    np.testing.assert_allclose(copied.evaluate(), expected)


def test_kept_values_remain_a_formula_when_recorded_again():
    formula, _ = record_trade()
    again = Formula.of(2 * formula.bind(Space(SHARED)), formula.axes)
    assert [f.axes for f in again.list_factors() if isinstance(f, Formula)] == [
        ("KERNEL", "ORG", "REG")
    ]
