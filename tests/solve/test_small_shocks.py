"""However small a shock, the exact method must find what Johansen's does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import termcore

SHOCKED = ["fgovtot[Reg1]", "aprim[Ind1, Reg0]", "xlnd[Ind0, Reg0]", "delPTXRATE[Ind2]", "pfimp"]


@settings(max_examples=10)
@given(
    name=st.sampled_from(SHOCKED),
    digits=st.floats(3, 9),
    sign=st.sampled_from([-1, 1]),
    named=st.sampled_from(["short-run", "long-run"]),
)
def test_it_agrees_with_johansen(economy, name, digits, sign, named):
    size = sign * 10**-digits / (100 if name.startswith("del") else 1)
    settings = {"database": economy, "closure": named, "shocks": {name: size}}
    exact, linear = (termcore.simulate(**settings, method=m) for m in ("exact", "johansen"))
    for shown in ("xgdpexp", "xtot", "xtrad", "delGDPINC"):
        floor = 1e-6 * float(abs(linear[shown]).max())
        np.testing.assert_allclose(exact[shown], linear[shown], 1e-3, floor, err_msg=shown)


def test_a_shock_of_ordinary_size_to_a_speck_of_the_nation(us):
    """It moves the median price by about the default tolerance."""
    shocks = {"aprim[Farms, RI]": 0.1}
    found, tight = (
        termcore.simulate(database=us, shocks=shocks, tolerance=t) for t in (1e-8, 1e-13)
    )
    np.testing.assert_allclose(found["xgdpexp"], tight["xgdpexp"], 2e-3)


def test_a_stored_tiny_result_keeps_its_digits_and_its_parts(economy, tmp_path):
    shocks = {"farms": {"aprim[Ind1]": 1e-7}, "oil": {"pfimp": 2e-7}}
    termcore.simulate(database=economy, shocks=shocks, out=tmp_path / "out")
    exact = termcore.load_result(tmp_path / "out")
    linear = termcore.simulate(database=economy, shocks=shocks, method="johansen")
    np.testing.assert_allclose(exact["xtradmar"], linear["xtradmar"], 1e-3, 1e-13)
    np.testing.assert_allclose(exact.by_shock("xgdpexp"), linear.by_shock("xgdpexp"), 1e-3)


def test_a_tiny_target_that_takes_a_far_larger_move(economy):
    settings = {
        "swaps": ["aprim[Ind1, Reg0] = NatMacro[RealGDP]"],
        "shocks": {"NatMacro[RealGDP]": 1e-7},
    }
    exact, linear = (
        termcore.simulate(database=economy, **settings, method=m)["aprim[Ind1, Reg0]"].item()
        for m in ("exact", "johansen")
    )
    assert exact == pytest.approx(linear, rel=1e-4, abs=0)
