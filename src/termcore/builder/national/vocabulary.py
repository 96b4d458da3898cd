"""What the rows and columns of published tables are, by their usual codes and headings.

The codes are those of the ESA and SNA, and of the OECD, BEA, China's NBS, the ABS and Statistics
Canada. A role is a key of [national.use] or [national.supply], or else `TOTAL` or `MEMO`.
"""

import re
import unicodedata
from collections.abc import Sequence

from termcore.formats.tables import COLUMNS, ROWS, split_label

TOTAL, MEMO = "total", "memo"

_TOTALS = r"_T|TOTAL|(CPA|TTL)TOTAL|T0\d\d|T[1-6]|TI|GO|OUTPUT"
_TAXES = "D21[XND]?31|D21[XM]D31|D21|D31"
_IMPORTS = r"P7([A-Z]\w*|[12])?"
# Codes are compared without spaces, stops, hyphens and underscores.
_CODES = {
    ROWS: {
        TOTAL: rf"{_TOTALS}|P1|P2(ADJ|PP)?|TII|TTLINTFNL|TS(BP|PP)|TOTCA|VAPRO",
        MEMO: r"ADJP[67]|CIFFOB|B1GQ|B1N|P51G|T00(TOP|SUB)|N11[GN]?|LE",
        "value_added": "B1G|VALU|TVA|GVA|VABAS",
        "wages": "D1|D1[12]|LABR|V001(00)?|VA001|PRM[56]0+",
        "capital_income": "B2A3[GN]|B[23][GN]|B2[GN]B3[GN]|P51C|K1|CFC|NOPS|GOPS|V003(00)?|VA00[34]"
        "|PRM[78]0+",
        "production_tax": "D29[XND]?39|D29[XM]D39|D[23]9|OTXS|V002(00)?|VA002|T00O(TOP|SUB)"
        "|PRM[34]0+",
        "product_tax": f"{_TAXES}|TXS(INT|IMP)FNL|TLS|PRM[12]0+",
        "imports": f"{_IMPORTS}|IMP|DPA",
        "other_imports": "IMPOTHER",
        "residents_abroad": "P33|OPRES",
        "non_residents": "P34|OPNRES",
        "jobs": "EMP|EMPN",
    },
    COLUMNS: {
        TOTAL: f"{_TOTALS}|P1|P2|P3(S1)?|P5G?|TU|TFU|TIU|THC|TC|GCF|TS(BP|PP)",
        "households": r"P31?S1[45]|P31?S14S15|HFCE|NPISH|FU10[12]|F010(00)?|(PEC|CEN)\d\w*|Q1",
        "government": r"P3[12]?S13\d*|GGFC|FU103|F(06|07|10)C(00)?|CEG\d\w*|Q2",
        "investment": r"P51G?|GFCF|FU201|F(02|06|07|10)[ENRS](00)?|(CO|ME|IP)[BGHN]\d\w*|Q[345]",
        "stocks": "P5[23M]|P52P53|INVNT|FU202|ERR|F030(00)?|INV[AW](FG|RM)|Q6",
        "exports": r"P6([A-Z]\w*|[12]\w*)?|EXPO?|EX|F040(00)?|INT[ER]X|Q7",
        "imports": f"{_IMPORTS}|IMPO?|IM|F050(00)?|MCIF|MADJ|INTIM",
        "duties": "D212|D211M|MDTY",
        "product_tax": f"{_TAXES}|TOP|SUB|TLS",
        "margins": "OTTM|TTM|TRADE|TRANS",
        "residents_abroad": "P33|DPABR|CONSABR",
        "non_residents": "P34|(CONS)?NONRES",
    },
}
# The ABS has its own P1 to P6, and the OECD's older tables call industries D20, D21 and so on.
_AMBIGUOUS = re.compile(r"P[1-6]|TRADE|TRANS")
_OECD_INDUSTRY = re.compile(r"D\d\d(T\d\d)?")
# A line with one of these codes includes all others of its role.
_WHOLES = re.compile(
    r"D1|B2A3G|B2GB3G|GOPS|P[67]|P5M|P52P53|P51G|OTTM|P3S13|D2[19]\D+3[19]"
    r"|COMPENSATIONOFEMPLOYEES|(TOTAL)?(EX|IM)PORTSOFGOODSANDSERVICES|TOTAL(EX|IM)PORTS"
)

_TAX = "(net )?(taxes|subsidies)( less subsidies|, net| net of subsidies)?"
_PRODUCT_TAX = (
    f"(less:? )?{_TAX} on products|(net )?product tax(es)?$|gutersteuern|impots.* sur les produits"
    "|impuestos.* sobre los productos"
)
_ANY_TOTAL = r"total|sub-?total|sum$|insgesamt|.* (total|insgesamt|zusammen)$|.*[合小总]计|总[投产]"
_ABROAD = {
    "residents_abroad": ".*(purchases|expenditure) abroad|.*residents.* abroad",
    "non_residents": ".*(purchases|expenditure).* (by|of) non-? ?residents",
}
_CONSUMING = "(consumption|expenditure|konsum|consommation|consumo)"
_HOMES = "(households?|npish|non-?profit|haushalte|menages|isblsm|hogares|isflsh|familias|private)"
_STATE = "(government|staat|administrations publiques|administraciones publicas|governo)"
# Headings are matched from their start, without accents and in lower case. The first match wins.
_TITLES = {
    ROWS: {
        MEMO: r"of which|darunter|dont|cif.?fob|.*cif.?fob adj|gross domestic product"
        "|gdp|net value",
        "value_added": "(total |gross )*value.added|added value|bruttowertschopfung|valeur ajoutee"
        "|valor anadido|增加值合计",
        "imports": "(use of |total |competing )*import(s|ed)( |,|$)|importe$|importations"
        "|importaciones|进口",
        TOTAL: f"{_ANY_TOTAL}|(gross )?output( at|$)|australian production|produktionswert"
        "|intermediate (consumption|use|input)|supply at",
        "wages": "compensation of employees|(gross )?wages|employers.* contributions|labou?r$"
        "|arbeitnehmerentgelt|remuneration des salaries"
        "|remuneracion de (los )?asalariados|劳动者报酬",
        "capital_income": "(gross |net )?(operating surplus|mixed income)|capital( income)?$"
        "|consumption of fixed capital|depreciation|.*betriebsuberschuss|abschreibungen"
        "|excedent|revenu mixte|rentas? mixtas?|固定资产折旧|营业盈余",
        "product_tax": _PRODUCT_TAX,
        "production_tax": f"(less:? )?(other )?{_TAX} on production|sonstige produktionsabgaben"
        "|autres impots|otros impuestos|生产税净额",
        "other_imports": "(complementary|non-?comp\\w+) imports$",
        **_ABROAD,
        "jobs": "(employment|jobs|persons employed)( \\(.*)?$|erwerbstatige",
    },
    COLUMNS: {
        MEMO: "of which|darunter|dont",
        **_ABROAD,
        "duties": "(import|customs) duties|duties$|taxes on imports|tariffs?$|关税",
        "imports": "(less:? |total )?imports( |,|$)|importe$|importations|importaciones|进口",
        "exports": "(total |international |re-)?exports( |,|$)|exporte$|exportations"
        "|exportaciones|出口",
        TOTAL: f"{_ANY_TOTAL}|final (uses?|demand|consumption( expenditure)?)( \\(.*)?$"
        "|gross capital formation|(gross )?output( at|$)|intermediate (consumption|use|demand)",
        "investment": ".*fixed (capital formation|investment)|inv(estment)?$|.*anlageinvestitionen"
        "|formation brute de capital fixe|formacion bruta de capital fijo|固定资本",
        "stocks": ".*changes? in (\\w+ )?(inventories|stocks)|(inventories|stocks)$|.* of valuables"
        "|statistical discrepancy|vorratsverand|variations? des stocks|variacion de existencias"
        "|存货|其他$",
        "government": f".*{_CONSUMING}.*{_STATE}|.*{_STATE}.*{_CONSUMING}|gov(ernment)?$|政府消费",
        "households": f".*{_CONSUMING}.*{_HOMES}|.*{_HOMES}.*{_CONSUMING}|personal consumption"
        "|(households?|hh|npish)$|(农村|城镇)居民|居民消费",
        "product_tax": _PRODUCT_TAX,
        "margins": "(trade|transport\\w*|wholesale|retail).* margins?$|margins$",
    },
}
_SUBSIDY = re.compile(r"(D3[19]|T00OSUB|SUB|PRM[23]0+)$|(LESS:?)?(OTHER)?SUBSIDIES")
_DWELLINGS = re.compile(
    r"(cpa_|ttl_)?l68\w*$|(.*\W)?(ownership of dwellings|owner.occupi|imputed rent)"
    r"|(dwellings?|housing|real estate)( activities| services)?$|房地产",
    re.IGNORECASE,
)


def recognise_roles(lines: Sequence[Sequence[str]], axis: int) -> list[str]:
    """The role of each row or column, given its labels; blank for a sector or an unknown line."""
    named = [_separate_codes(names) for names in lines]
    older_oecd = sum(bool(own and _OECD_INDUSTRY.fullmatch(own[0])) for own in named) > 5
    return [
        ""
        if older_oecd and own and _OECD_INDUSTRY.fullmatch(own[0])
        else _recognise_role(own, axis)
        for own in named
    ]


def includes_others(names: Sequence[str]) -> bool:
    """Whether a line holds all of its role, as D1 does, so that others are only parts of it."""
    return any(_WHOLES.fullmatch(_strip_code(name)) for name in _separate_codes(names))


def is_subsidy(names: Sequence[str]) -> bool:
    return any(_SUBSIDY.match(_strip_code(name)) for name in _separate_codes(names))


def is_dwellings(*names: str) -> bool:
    return any(_DWELLINGS.match(name) for name in names)


def _separate_codes(names: Sequence[str]) -> list[str]:
    return [part for name in names for part in (name, *(split_label(name) or ()))]


def _strip_code(text: str) -> str:
    return re.sub(r"[\s.*-]|(?<=.)_", "", text).upper()


def _recognise_role(names: Sequence[str], axis: int) -> str:
    codes = [_strip_code(name) for name in names[:2]]
    sure = [code for code in codes if not _AMBIGUOUS.fullmatch(code)]
    titles = [_remove_accents(name) for name in names]
    for texts, patterns, match in (
        (sure, _CODES, re.fullmatch),
        (titles, _TITLES, re.match),
        ([code for code in codes if len(names) == 1 or not code.isalpha()], _CODES, re.fullmatch),
    ):
        for text in texts:
            for role, pattern in patterns[axis].items():
                if match(pattern, text[:200]):
                    return role
    return ""


def _remove_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
