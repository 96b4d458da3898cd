"""Generated kernels give the plain path's values, compiled or not, on any number of threads."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kernel_settings import generating_kernels

from termcore import InputError
from termcore.algebra import Program, Space, ces_price, exp, log, ratio, where
from termcore.algebra.array import expm1, log1p

AXES = ("COM", "SRC", "PART", "ORG", "REG", "PRD")
REGIONAL = AXES[3:]
TRIALS = int(os.environ.get("TERMCORE_KERNEL_TRIALS", "15"))


def record_random_formulas(seed):
    """Positive formulas, with every operation and every shape that the planner rewrites."""
    rng = np.random.default_rng(seed)
    goods, regions = rng.choice([3, 6]), rng.choice([5, 9, 19, 35], p=[0.4, 0.3, 0.2, 0.1])
    counts = {"COM": goods, "SRC": 2, "PART": 2} | dict.fromkeys(REGIONAL, regions)
    labels = {axis: [f"e{k}" for k in range(count)] for axis, count in counts.items()}
    space, leaves = Space(labels | {"PART": ["e2", "e0"]}, dense=REGIONAL), {}

    def choose_axes(share=0.45):
        return [axis for axis in rng.permutation(AXES).tolist() if rng.random() < share]

    def draw(axes):
        return rng.uniform(0.5, 2, [counts[axis] for axis in axes])

    def data(axes, filled=1.0):
        rows = rng.random([1 if axis in ("REG", "PRD") else counts[axis] for axis in axes]) < filled
        return space.constant(draw(axes) * rows, axes)

    def leaf(axes):
        leaves[name := f"x{len(leaves)}"] = draw(axes)
        return space.leaf(name, axes)

    def add_up(array):
        own = sorted(array.axes)
        return array.sum(rng.choice(own, rng.integers(1, len(own) + 1), False).tolist()) + 0.5

    pool = [leaf(choose_axes()) for _ in range(4)]
    for _ in range(10):
        a, b = (pool[k] for k in rng.integers(len(pool), size=2))
        lacking = [axis for axis in REGIONAL if axis not in a.axes]
        own = [axis for axis in REGIONAL if axis in a.axes]
        match rng.integers(12):
            case 0:
                new = a * b / (1 + a)
            case 1:
                new = a ** (1 - data(choose_axes(0.2))) + b ** rng.choice([2, -3, 0.5, 1.7])
            case 2:
                new = exp(-a) + log1p(b) + expm1(1 / (a + 1)) + abs(log(b))
            case 3:
                new = where((data(choose_axes(), 0.5) > 0) & ~(a < 1), a, b)
            case 4 if a.axes:
                axis = str(rng.choice(sorted(a.axes)))
                new = a.at(**{axis: "e0"}) * b
            case 5 if own and lacking:
                shuffled = rng.integers(regions, size=regions)
                moved = a.look_up(own[0], lacking[-1], shuffled)
                new = moved * a.relabel(**{own[-1]: lacking[0]})
            case 6 if "SRC" not in a.axes | b.axes:
                new = space.stack("SRC", {"e0": a, "e1": b})
            case 7 if "PART" in a.axes and "COM" not in a.axes:
                new = a.spread(PART="COM") + b
            case 8:
                ends = data(["ORG", "PRD"]) + data(["REG", "PRD"])
                new = add_up(data(["ORG", "REG"], 0.8) * ends * a)
            case 9:
                flows = (data(REGIONAL) * a).sum("ORG").relabel(PRD="ORG")
                elsewhere = space.constant(2 - np.eye(regions), "ORG REG")
                new = add_up(flows * elsewhere)
            case 10:
                trade = data(["COM", "SRC", "ORG", "REG"], 0.7)
                margins = trade * data(["PART", "ORG", "REG"]) * data(["COM", "PART"], 0.4)
                whole = trade + margins.sum("PART")
                paid = trade * a + (margins * leaf(["PART", "ORG", "REG"])).sum("PART")
                price = ratio(paid, whole)
                elasticity = 3 + data(["COM"], 0.3)
                index = ces_price(price, whole, elasticity, "ORG", space.array(1.0))
                new = add_up(trade * (price / index) ** -elasticity) * index
            case _:
                new = add_up(data(AXES[: rng.integers(4, 7)], 0.3) * a * b)
        pool.append(new)
    return [(array, sorted(array.axes)) for array in pool[-1:-8:-2]], leaves


def compute(seed):
    wanted, leaves = record_random_formulas(seed)
    program = Program(wanted)
    program.run({name: 3 * values for name, values in leaves.items()})
    return program.run(leaves)


@pytest.mark.parametrize("compiles", [True, False])
@settings(max_examples=TRIALS)
@given(
    seed=st.integers(0, 10**6), fused=st.sampled_from([1, 60, 1000]), short=st.sampled_from([2, 6])
)
def test_random_formulas_agree_with_the_plain_path(compiles, seed, fused, short):
    with generating_kernels(compiles, fused, short):
        found = compute(seed)
    for ours, plain in zip(found, compute(seed), strict=True):
        np.testing.assert_allclose(ours, plain, rtol=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_the_number_of_threads_changes_no_bit(seed, monkeypatch):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("TERMCORE_THREADS", threads)
        with generating_kernels():
            results.append(compute(seed))
    for first, second in zip(*results, strict=True):
        np.testing.assert_array_equal(first, second)


ODD = [0.0, -0.0, 1.0, -1.0, -2.0, np.inf, -np.inf, np.nan, 5e-324, 1e-310, 709.7, -745.0, 800.0]


@pytest.mark.parametrize(
    ("ours", "theirs"), [(log, np.log), (exp, np.exp), (log1p, np.log1p), (expm1, np.expm1)]
)
def test_elementary_functions_are_right_to_the_last_digits(ours, theirs):
    rng = np.random.default_rng(0)
    spread = 10 ** rng.uniform(-300, 300, 3000), 10 ** rng.uniform(-18, 2.8, 6000)
    x = np.concatenate([ODD, *spread, -spread[1], 1 + rng.normal(0, 0.3, 6000)])
    space = Space({"CELL": list(map(str, range(len(x))))})
    with generating_kernels(), np.errstate(all="ignore"):
        found = ours(space.leaf("x", "CELL")).evaluate("CELL", {"x": x})
        np.testing.assert_allclose(found, theirs(x), rtol=7e-16, atol=1e-323)


def test_powers_keep_their_signs_and_limits():
    bases, powers = np.array([-2.0, -1, 0, 1, 3, np.nan]), np.array([-3, -0.5, 0, 1.5, 2, 3])
    space = Space({"BASE": "abcdef", "POWER": "abcdef"})
    raised = space.leaf("x", "BASE") ** space.leaf("y", "POWER")
    with generating_kernels(), np.errstate(all="ignore"):
        found = raised.evaluate("BASE POWER", {"x": bases, "y": powers})
        np.testing.assert_allclose(found, bases[:, None] ** powers, rtol=1e-14)


def test_a_sum_over_three_regions_costs_only_their_square():
    count, rng = 1500, np.random.default_rng(0)
    space = Space({axis: list(map(str, range(count))) for axis in REGIONAL}, dense=REGIONAL)
    used, shares, price = rng.random((count, count)), rng.random((count, count)), rng.random(count)
    ends = space.constant(shares, "ORG PRD") + space.constant(shares, "REG PRD")
    flows = space.constant(used, "ORG REG") * ends * space.leaf("price", "PRD")
    between = flows.sum("ORG").relabel(PRD="ORG") * space.constant(1 - np.eye(count), "ORG REG")
    sold = between.sum("REG")
    assert space.planner.plan(sold.node).reach == count**2
    expected = price * (shares.T @ used + shares.T * used.sum(0))
    found = sold.evaluate("ORG", {"price": price})
    np.testing.assert_allclose(
        found, (price[:, None] * expected / price).sum(1) - np.diag(expected)
    )


def test_an_array_that_cannot_fit_is_refused_with_its_size():
    space = Space({axis: list(map(str, range(10_000))) for axis in REGIONAL})
    whole = space.leaf("a", "ORG") * space.leaf("b", "REG") * space.leaf("c", "PRD")
    with pytest.raises(InputError, match=r"over ORG REG PRD would need about 8000\.0 GB"):
        Program([(whole, REGIONAL)])


def test_a_damaged_kernel_in_the_cache_is_compiled_again(tmp_path):
    code = """
import numpy as np
from termcore.algebra import Space, exp
space = Space({axis: list(map(str, range(300))) for axis in "ABC"})
cube = exp(space.leaf("x", "A") * space.leaf("y", "B") * space.leaf("z", "C"))
print(cube.sum().evaluate("", dict.fromkeys("xyz", np.zeros(300))))
"""

    def run():
        own = os.environ | {"TERMCORE_CACHE": str(tmp_path)}
        return float(subprocess.check_output([sys.executable, "-c", code], env=own))

    assert run() == 300**3
    kernels = {path: path.read_bytes() for path in (tmp_path / "kernels").iterdir()}
    for path, content in kernels.items():
        path.write_bytes(content[:-100])
    assert run() == 300**3
    assert kernels and all(path.read_bytes() == content for path, content in kernels.items())
