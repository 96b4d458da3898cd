import numpy as np
import pytest
from national_cases import bought, built, spending_gdp, widest_gap

from termcore.errors import InputError
from termcore.formats.har import read_har, write_har


def test_finland_matches_the_first_stage_of_the_published_build(shared):
    folder = shared / "gempack/finland-build"
    database, _ = built('[national]\ndatabase = "national.har"', folder)
    published = read_har(folder / "reg0.har")
    headers = {"basic": "UBAS", "margins": "UMAR", "tax": "UTAX", "make": "MAKE", "stocks": "STOK"}
    for name, header in headers.items():
        np.testing.assert_allclose(database[name], published[header].values, 5e-6, 5e-6)
    np.testing.assert_allclose(
        database["production_tax"], published["FACT"].values[:, 3], 5e-6, 1e-4
    )
    invested = published["ISHR"].values * bought(database).sel(USR="Inv").values[:, None]
    np.testing.assert_allclose(database["invest"], invested, 5e-6, 5e-6)
    assert widest_gap(database) < 1e-12


def test_brazil_keeps_its_ten_households_and_its_gdp(shared):
    folder = shared / "gempack/samples"
    database, report = built('[national]\ndatabase = "brazil-oranig.har"', folder)
    har = read_har(folder / "brazil-oranig.har")
    income = ("1LAB", "1CAP", "1LND", "1PTX", "1OCT", "0TAR", *(f"{k}TAX" for k in range(1, 6)))
    assert spending_gdp(database) == pytest.approx(sum(har[h].values.sum() for h in income), 1e-7)
    np.testing.assert_allclose(database["household_purchases"], har["3PUR"].values, 1e-4, 1e-3)
    np.testing.assert_array_equal(database["expenditure_elasticity"], har["XPLH"].values)
    np.testing.assert_array_equal(database["frisch"], har["P21H"].values)
    assert database["export_elasticity"].max() == 5
    assert "Other costs were added to production tax" in report


def test_a_missing_header_is_named(shared, tmp_path):
    har = read_har(shared / "gempack/finland-build/national.har")
    write_har(tmp_path / "cut.har", [header for header in har.values() if header.name != "MAKE"])
    with pytest.raises(InputError, match=r"cut\.har has no header MAKE"):
        built('[national]\ndatabase = "cut.har"', tmp_path)
