"""No plugin knows another's arrays or variables, and all have one shape."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = {path.parent.name: path for path in sorted(ROOT.glob("plugins/*/termcore_*"))}
DECORATORS = {"equation", "condition", "derived", "initial", "adds_to", "updates", "identity"}
MAKERS = {"shifter", "unknown", "Data", "Categories"}
SELECTION = re.compile(r"(\w+)(?:\[.*?\])?(?: = (\w+)(?:\[.*\])?)?")  # or a swap
# A plugin that requires another may run scenarios with it, and name its variables as a user does.
# These are the ones so named, or spelt like a key of the plugin's own. No formula may have them.
AS_A_USER = {
    ("impact", "residents"): {
        *("labour_income", "employed_residents", "revenue_change", "revenue", "residents"),
        *("transfers", "sales_tax", "income_tax"),
    }
}


def name_call(node):
    return ast.unparse(node.func if isinstance(node, ast.Call) else node)


def read_names(sources):
    """What some code declares; and what its formulas and its strings ask for."""
    declared, used = set(), set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.FunctionDef) and DECORATORS & {
            *map(name_call, node.decorator_list)
        }:
            declared.add(node.name)
            used |= {argument.arg for argument in node.args.args}
        elif isinstance(node, ast.Lambda):
            used |= {argument.arg for argument in node.args.args}
        elif isinstance(node, ast.keyword) and node.arg == "term":
            declared |= set(re.findall(r"\w+", ast.unparse(node.value)))
        elif isinstance(node, ast.Call) and name_call(node) in MAKERS and node.args:
            declared |= set(re.findall(r"\w+", ast.unparse(node.args[0])))
        elif isinstance(node, ast.Constant) and (form := SELECTION.fullmatch(str(node.value))):
            used |= set(form.groups())
    return declared, used


def read_folder(folder):
    return read_names(path.read_text("utf-8") for path in folder.rglob("*.py"))


def test_leaning_is_noticed():
    owner = "shifter('world_slack', '', '', term='lambda')\nData('links', 'REG')"
    leaner = "@derived()\ndef mine(world_slack): return 'links' in db, 'phi = lambda[*]'"
    assert read_names([leaner])[1] >= read_names([owner])[0] == {"world_slack", "lambda", "links"}


def test_no_plugin_uses_what_only_another_declares():
    core = (
        read_folder(ROOT / "src/termcore/theory")[0]
        | read_folder(ROOT / "src/termcore/database")[0]
    )
    names = {plugin: read_folder(folder) for plugin, folder in PACKAGES.items()}
    assert len(names) >= 5
    leaning = {
        f"{plugin} uses {name} of {other}"
        for plugin, (own, used) in names.items()
        for other, (theirs, _) in names.items()
        for name in (used & theirs) - own - core - AS_A_USER.get((plugin, other), set())
    }
    assert leaning == set()


@pytest.mark.parametrize(("plugin", "other"), AS_A_USER)
def test_a_plugin_names_only_the_variables_of_one_that_it_requires(plugin, other):
    assert other in import_module(f"termcore_{plugin}").termcore_requires()
    sources = (path.read_text("utf-8") for path in PACKAGES[plugin].rglob("*.py"))
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    arguments = {node.arg for node in nodes if isinstance(node, ast.arg)}
    assert arguments & AS_A_USER[plugin, other] == set()


@pytest.mark.parametrize("folder", PACKAGES.values(), ids=PACKAGES)
def test_a_plugins_first_file_holds_its_hooks_and_nothing_else(folder):
    tree = ast.parse((folder / "__init__.py").read_text("utf-8"))
    definitions = [node for node in tree.body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    assert [node.name for node in definitions if not node.name.startswith("termcore_")] == []
    if [node.name for node in definitions] != ["termcore_commands"]:  # it has a part in a run
        assert (folder / "settings.py").is_file()
        assert (folder / "report.py").is_file()
