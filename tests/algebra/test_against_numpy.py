"""Whatever the planner does to a formula, the values are those of plain NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from termcore import InputError
from termcore.algebra import Program, Space, exp, sizes, stages, where

AXES = "ABCD"


class Twin:
    """One formula, as an Array and as a NumPy array with all four axes."""

    def __init__(self, array, values):
        self.array, self.values = array, values

    def sum(self, names):
        at = tuple(AXES.index(name) for name in names)
        return Twin(self.array.sum(list(names)), self.values.sum(at, keepdims=True))


def random_formula(rng):
    lengths = dict(zip(AXES, rng.choice([1, 2, 3, 5, 7], 4), strict=True))
    space = Space({a: [f"e{k}" for k in range(n)] for a, n in lengths.items()}, dense="D")
    leaves = {}

    def operand(kind, names=None):
        names = names or [a for a in rng.permutation(list(AXES)) if rng.random() < 0.6]
        values = rng.uniform(0.5, 2, [lengths[a] for a in names])
        if kind == "sparse":
            values *= rng.random([1 if a == "D" else lengths[a] for a in names]) < 0.25
        full = np.transpose(values, np.argsort(names)).reshape(
            [lengths[a] if a in names else 1 for a in AXES]
        )
        if kind != "leaf":
            return Twin(space.constant(values, names), full)
        leaves[name := f"x{len(leaves)}"] = values
        return Twin(space.leaf(name, names), full)

    pool = [operand("leaf") for _ in range(4)]
    for _ in range(14):
        a, b = (pool[k] for k in rng.integers(len(pool), size=2))
        match rng.integers(8):
            case 0:
                pool.append(Twin(a.array * b.array, a.values * b.values))
            case 1:
                pool.append(Twin(a.array / b.array, a.values / b.values))
            case 2:
                e = operand("data")
                pool.append(Twin(a.array ** (1 - e.array), a.values ** (1 - e.values)))
            case 3:
                pool.append(Twin(a.array + exp(-b.array), a.values + np.exp(-b.values)))
            case 4:
                c = operand("sparse")
                chosen = np.where(c.values > 0, a.values, b.values)
                pool.append(Twin(where(c.array > 0, a.array, b.array), chosen))
            case 5 if a.array.axes:
                name = rng.choice(sorted(a.array.axes))
                k = rng.integers(lengths[name])
                taken = np.take(a.values, [k], AXES.index(name))
                pool.append(Twin(a.array.at(**{name: f"e{k}"}), taken))
            case _:
                w = operand("sparse", list(AXES))
                product = Twin(w.array * a.array * b.array, w.values * a.values * b.values)
                total = product.sum(rng.choice(list(AXES), rng.integers(1, 4), replace=False))
                pool.append(Twin(total.array + 0.5, total.values + 0.5))
    return pool[4:], leaves


@pytest.mark.parametrize(
    ("large", "heavy", "threads"),
    [(sizes.LARGE, 10**6, 1), (0, 10**6, 1), (20, 10**6, 1), (0, 1, 1), (20, 30, 1), (5, 8, 3)],
)
@settings(max_examples=100)
@given(seed=st.integers(0, 10**6))
def test_random_formulas(large, heavy, threads, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sizes, "LARGE", large)
        for name, value in {"HEAVY": heavy, "BLOCK": 12, "THREADED": 0}.items():
            patch.setattr(stages, name, value)
        patch.setenv("TERMCORE_THREADS", str(threads))
        twins, leaves = random_formula(np.random.default_rng(seed))
        wanted = twins[-1:-6:-2]
        program = Program([(twin.array, AXES) for twin in wanted])
    program.run({name: values * 3 for name, values in leaves.items()})
    for twin, found in zip(wanted, program.run(leaves), strict=True):
        np.testing.assert_allclose(found, np.broadcast_to(twin.values, found.shape), rtol=1e-10)


@given(seed=st.integers(0, 10**6))
def test_sums_and_slices_of_an_array_made_from_subsets(seed):
    rng = np.random.default_rng(seed)
    labels = rng.permutation(list("abcdef")).tolist()
    cut = rng.integers(1, 5)
    subsets = {"ONE": labels[:cut], "TWO": labels[cut:5], "ANY": labels[rng.integers(5) :][:2]}
    space = Space({"COM": "xyz", "ALL": "abcdef", **subsets, "REG": "pq"})
    at = {name: ["abcdef".index(label) for label in own] for name, own in subsets.items()}
    leaves = {"one": rng.random((3, cut, 2)), "two": rng.random(2), "beside": rng.random(cut)}
    whole = np.zeros((3, 6, 2))
    whole[:, at["ONE"]], whole[:, at["TWO"]] = leaves["one"], leaves["two"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sizes, "LARGE", 0)
        first = space.leaf("one", "COM ONE REG").spread(ONE="ALL")
        array = first + space.expand(space.leaf("two", "REG"), "TWO REG").spread(TWO="ALL")
        cases = [
            (array.sum("COM"), "ALL REG", whole.sum(0)),
            (array.sum("ALL REG"), "COM", whole.sum((1, 2))),
            (array.sum("COM").relabel(ALL="ANY"), "ANY REG", whole.sum(0)[at["ANY"]]),
            *((array.relabel(ALL=n), f"COM {n} REG", whole[:, k]) for n, k in at.items()),
            (
                (array + space.leaf("beside", "ONE")).sum("ONE COM"),
                "ALL REG",
                cut * whole.sum(0) + 3 * leaves["beside"].sum(),
            ),
        ]
        for formula, axes, expected in cases:
            np.testing.assert_allclose(formula.evaluate(axes, leaves), expected, rtol=1e-12)


@pytest.fixture
def space():
    return Space({"COM": "abc", "MAR": "ca", "NONE": "", "ORG": "xy", "REG": "xy"})


def test_subsets_go_by_label(space):
    price = space.constant([[1, 2], [3, 4], [5, 6]], "COM REG")
    margins = price.relabel(COM="MAR", REG="ORG")
    assert margins.evaluate("ORG MAR").tolist() == [[5, 1], [6, 2]]
    assert margins.spread(MAR="COM").evaluate("COM ORG").tolist() == [[1, 2], [0, 0], [5, 6]]


def test_equality_is_element_by_element(space):
    data = space.constant([0, 2, 0], "COM")
    assert (5 * (data == 0)).evaluate("COM").tolist() == [5, 0, 5]
    assert (5 * (data != 0)).evaluate("COM").tolist() == [0, 5, 0]


def test_an_empty_set_sums_to_zero(space):
    nothing = space.leaf("x", "COM").relabel(COM="NONE")
    assert nothing.sum().evaluate("", {"x": np.ones(3)}) == 0
    assert nothing.spread(NONE="COM").evaluate("COM", {"x": np.ones(3)}).tolist() == [0, 0, 0]


def test_a_sum_over_billions_of_cells_never_forms_them():
    space = Space({axis: [str(k) for k in range(2000)] for axis in "ABC"})
    product = space.leaf("a", "A") * space.leaf("b", "B") * space.leaf("c", "C")
    leaves = dict.fromkeys("abc", np.full(2000, 2.0))
    assert product.sum("A").at(B="7").evaluate("C", leaves)[0] == 2000 * 8


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda x: x.sum("ORG"), "no axis ORG"),
        (lambda x: x.at(COM="z"), "COM lacks z"),
        (lambda x: x.relabel(COM="REG"), "COM lacks x"),
        (lambda x: x.evaluate("COM"), "also has REG"),
        (lambda x: x * np.ones(3), "named axes"),
        (lambda x: x * Space({}).constant(2), "cannot be combined"),
        (lambda x: 1 if x else 0, "neither true nor false"),
    ],
)
def test_mismatches_are_refused(space, mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(space.constant(np.ones((3, 2)), "COM REG"))
