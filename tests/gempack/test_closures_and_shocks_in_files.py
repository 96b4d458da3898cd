"""Exogenous lists, swaps, sets and every form of shock."""

from pathlib import Path

import numpy as np
import pytest
from command_files import LIST_2002, LIST_2013, command_file, scenario_of, shocks_of
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays

import termcore
from termcore import InputError, Set
from termcore.formats.har import Axis, Header, write_har
from termcore.gempack.blocks import cut_blocks
from termcore.model.selection import Selection

INDS, REGS = [f"Ind{k}" for k in range(5)], ["Reg0", "Reg1", "Reg2"]
GRID = np.arange(15.0).reshape(5, 3)
LONG_RUN = """phi xlnd gret ggro flabsup NatMacro("AggEmploy") natfhou fhou"""


@pytest.mark.parametrize(
    ("body", "exogenous", "closure", "swaps"),
    [
        ("", LIST_2002, "base", []),
        ("", "xcap xlnd xhoutot", "base", []),
        ("", LONG_RUN, "long-run-consumption", []),
        ("", LIST_2002.replace("fgovtot", "xfin 3 7 11"), "base", ["fgovtot = xfin[Gov, *]"]),
        (
            "endogenous phi;",
            'xcap xlnd fhou pdom("Com1","Reg0")',
            "short-run",
            ["phi = pdom[Com1, Reg0]"],
        ),
        ("swap fhou = xhoutot; swap xhoutot = fhou;", LIST_2002, "base", []),
        ("swap fhou = xhoutot; swap shrBoT = houslack;", LIST_2002, "short-run-trade", []),
        (
            'swap xcap = gret; swap xcap("Ind1", "Reg1") = gret("Ind1", "Reg1");',
            LIST_2002,
            "base",
            [
                "xcap[Ind0|Ind2|Ind3|Ind4, *] = gret[Ind0|Ind2|Ind3|Ind4, *]",
                "xcap[Ind1, Reg0|Reg2] = gret[Ind1, Reg0|Reg2]",
            ],
        ),
        (
            'swap phi = MainMacro("CPI", "National"); swap xlab_id = flabsup_id;',
            LIST_2013,
            "base",
            ["phi = NatMacro[CPI]", "flabsup_id = xlab_id"],
        ),
        (
            "swap xhouhtot = fhou; swap flab_i = flabsupA; swap labslack = flabsup_id;",
            LIST_2013,
            "short-run",
            [],
        ),
    ],
)
def test_closures(folder, body, exogenous, closure, swaps):
    scenario = scenario_of(body, exogenous)
    assert (scenario.closure, sorted(scenario.swaps)) == (closure, sorted(swaps))


def test_swaps_whose_shapes_differ_are_made_cell_by_cell(folder):
    body = "xset TWO (Reg0, Reg1); swap fgovtot(TWO) = xtot 3 7; shock xtot 7 = 0.1;"
    result = termcore.simulate(command_file(body))
    assert len(result.scenario.swaps) == 2
    np.testing.assert_allclose(result["xtot"].values[[2, 1], [0, 1]], [0, 0.1], atol=1e-6)


@pytest.mark.parametrize(
    ("body", "exogenous", "message"),
    [
        ("swap xcap = xlnd;", LIST_2002, "line 2: Both xcap and xlnd are exogenous"),
        ("swap xcap = gret;\nswap xcap = pcap;", LIST_2002, "line 3: Both .* are endogenous"),
        ("swap xcap = xhoutot;", LIST_2002, "line 2: The counts differ"),
        ("swap xcap 1 = gret 1;\nswap xcap = pcap;", LIST_2002, "line 3: xcap is partly exogenous"),
        ("", "xlnd xhoutot", "line 1: .* 15 exogenous components too few.*lacks xcap"),
        ("", LIST_2002 + " xtot", "line 1: .* 15 exogenous components too many"),
        ("endogenous phi;", LIST_2002, "line 2: phi is both"),
        ("shock xtot = uniform 1;", LIST_2002, "line 2: Cannot shock xtot.* is endogenous"),
        ("subtotal xtot = output;", LIST_2002, "line 2: .* is endogenous"),
    ],
)
def test_invalid_closures(folder, body, exogenous, message):
    with pytest.raises(InputError, match=message):
        scenario_of(body, exogenous)


@pytest.fixture
def files(folder):
    by_label = [Axis("IND", INDS[::-1]), Axis("DST", [label.upper() for label in REGS])]
    years = [*by_label, Axis("YEAR", ["y1", "y2"])]
    write_har(
        "s.har",
        [
            Header("GRID", GRID[::-1], axes=by_label),
            Header("PATH", np.stack([0 * GRID, GRID[::-1]], -1), axes=years),
            Header("BARE", GRID),
            Header("ROW", GRID[1], axes=[Axis("DST", REGS)]),
            Header("NAN", np.nan * GRID),
            Header.of_strings("SOME", ["ind3", "ind1"]),
        ],
    )
    rows = "\n".join(" ".join(map(str, row)) for row in GRID)
    Path("rows.shk").write_text(f"! by row\n5 3 real row_order;\n{rows} ! the end")
    Path("cols.shk").write_text(f"5 3 col_order; {' '.join(map(str, GRID.T.ravel()))}")
    Path("sheet.shk").write_text(f"5 3 real spreadsheet;\n{rows.replace(' ', ',')}")
    Path("wrong.shk").write_text(f"3 5 real row_order;\n{rows}")
    Path("cube.shk").write_text(f"2 3 3 real row_order; {' '.join(map(str, range(18)))}")


@pytest.mark.parametrize(
    "right",
    [
        " ".join(map(str, GRID.T.ravel())),
        'file S.HAR header "grid"',
        'file s.har header "BARE"',
        "file s.har header GRID",
        "file s.har Header PATH slice Y2",
        'file "s.har" header "PATH" slice "Y2"',
        *(f"file {name}.shk" for name in ("rows", "cols", "sheet")),
    ],
)
def test_values_for_a_whole_variable_and_for_a_selection_from_them(files, right):
    assert shocks_of(f"shock aprim = {right};") == {"aprim": GRID.tolist()}
    selected = shocks_of(f'xset S (Ind3, Ind1); shock aprim(S, "Reg1") = select from {right};')
    assert selected == {"aprim[Ind1|Ind3, Reg1]": [4, 10]}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("shock phi = +1.5D0;", {"phi": 1.5}),
        ("shock nhou = 2*1, 3;", {"nhou": [1, 1, 3]}),
        ("shock aprim 7 2 = 1 2;", {"aprim[Ind1, Reg0|Reg1]": [2, 1]}),
        ("shock nhou 2-3 = uniform 4;", {"nhou[Reg1|Reg2]": 4}),
        ('shock aprim("Ind1", DST) = file s.har header "ROW";', {"aprim[Ind1, *]": [3, 4, 5]}),
        ('shock pfimp(MAR, "Reg0") = 1 2;', {"pfimp[Com3|Com4, Reg0]": [1, 2]}),
        ("xset B # back # (Reg2, Reg0); shock nhou(B) = 1 2;", {"nhou[Reg0|Reg2]": [2, 1]}),
        (
            """xset A (Ind0 - Ind2); xsubset A is subset of IND; xset B = IND - A;
            file X = s.har; xset C read elements from file X header "SOME";
            xset D = B intersect C; xset E = D union A; shock bint_scd(E) = 1 2 3 4;""",
            {"bint_scd[Ind0|Ind1|Ind2|Ind3]": [2, 3, 4, 1]},
        ),
        ('tshock nhou("Reg1") = 5; shock nhou = uniform 1;', {"nhou": [1, 5, 1]}),
        ('ashock nhou("Reg1") = 5; shock nhou("Reg0") = 1;', {"nhou[Reg0|Reg1]": [1, 5]}),
        ("shock delPTXRATE = uniform 0.25; ashock delPTXRATE = uniform 0.25;", {"delPTXRATE": 0.5}),
        ("percent_change phi = 2; change delPTXRATE = uniform 1;", {"phi": 2, "delPTXRATE": 1}),
    ],
)
def test_forms_of_shock(files, body, expected):
    assert shocks_of(body) == expected


def test_a_shock_to_a_flow_of_zero_is_announced(folder):
    result = termcore.simulate(command_file('shock aprim("Ind0", "Reg2") = 1;'))
    assert 'so no effect: aprim("Ind0", "Reg2").' in result.run["notes"][-1]
    assert abs(result["xtot"]).max() == 0


def test_subtotals_whose_descriptions_differ_only_in_case_are_both_kept(folder):
    scenario = scenario_of("subtotal phi = Money;\nsubtotal nhou 1 = money;")
    assert scenario.subtotals == {"Money": ("phi",), "money (line 3)": ("nhou[Reg0]",)}


def test_a_text_file_has_a_matrix_for_each_third_index(files):
    values = np.array(shocks_of("shock atradmar_cs = file cube.shk;")["atradmar_cs"])
    np.testing.assert_array_equal(values[:, :, 1], [[6, 7, 8], [9, 10, 11]])


def test_labels_that_were_shortened_for_har_can_be_used(folder, small):
    names = ["Upper Rhine, West", "Upper Rhine, East", "Reg2"]
    termcore.save(termcore.Database(small.own_sets | {"REG": Set(names)}, small.arrays), "data.har")
    result = termcore.simulate(command_file('shock nhou("Upper_Rhine2") = 1;'))
    np.testing.assert_allclose(result["nhou"].sel(REG=names), [0, 1, 0])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("shock nhou = 1 2;", "The count of values is 2, but nhou needs 3"),
        ("shock nhou = 1;", "write `uniform`"),
        ("shock nhou = 1,5 2;", "Write a decimal point"),
        ("shock nhou = 999999999*1;", "The count of values is 999999999"),
        ("shock phi = 1e999;", "not a number"),
        ("shock phi = -100;", "leaves nothing"),
        ("shock phi = 1; shock phi = 2;", "An earlier statement"),
        ("shock phi = 1; ashock phi = 2;", "add or compound"),
        ("final_level phi = 2;", "no initial level"),
        ("change phi = 2;", "no initial level"),
        ("shock nhou 4 = 1;", "components 1 to 3"),
        ("shock nhou 1 1 = 1 2;", "repeats"),
        ("shock aprim = file wrong.shk;", "3 x 5, but aprim needs 5 x 3"),
        ("shock aprim = file s.har;", "which of its headers"),
        ('shock aprim = file s.har header "GRIT";', "no header GRIT"),
        ('shock aprim = file s.har header "NAN";', "not finite"),
        ('shock aprim = file s.har header "SOME";', "holds text"),
        ('shock aprim = file s.har header "PATH" slice "y3";', "no slice y3"),
        ('shock aprim("Ind1", DST) = file s.har header "GRID";', "select from"),
        ("xset S (Ind1, Reg1); xsubset S is subset of IND;", "'Reg1' is not in IND"),
        ("xset IND (a);", "already a set"),
        ("xset S = (all,i,IND: CAP(i) > 0);", "can make a set from"),
    ],
)
def test_invalid_shocks(files, body, message):
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        scenario_of(body)


@given(arrays(bool, array_shapes(min_dims=0, max_dims=3, max_side=4)))
def test_blocks_cover_a_mask_once(mask):
    sets = {f"S{k}": Set(map(str, range(size))) for k, size in enumerate(mask.shape)}
    covered = np.zeros(mask.shape)
    for block in cut_blocks(Selection.whole("v", tuple(sets), sets), mask):
        covered = covered + block.written(np.zeros(mask.shape), 1.0)
    np.testing.assert_array_equal(covered, mask)
