"""What is public is kept for ever, so it is documented, and it is all that others use."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import termcore
from manual import PAGES
from termcore import plugin, testing
from termcore.host.plugins import find_installed

ROOT = Path(__file__).resolve().parents[1]
PUBLIC = {module.__name__: module for module in (termcore, plugin, testing)}
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
GUIDE = (ROOT / "docs/reference/plugin-api.md").read_text("utf-8")


def internal_names(code):
    """What some code imports from termcore, or looks up in it, that is not public."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            names = [ast.unparse(node)] if isinstance(node, ast.Attribute) else []
        yield from (name for name in names if name.startswith("termcore.") and not is_public(name))


def is_public(name):
    module = max((known for known in PUBLIC if f"{name}.".startswith(f"{known}.")), key=len)
    first = re.match(r"\.?(\w*)", name.removeprefix(module))[1]
    return first in ("", "__version__", *PUBLIC[module].__all__)


def test_an_internal_name_is_noticed():
    code = "import termcore.api\nfrom termcore.plugin import hook, Any\ntermcore.load, termcore.cli"
    assert set(internal_names(code)) == {"termcore.api", "termcore.plugin.Any", "termcore.cli"}


def test_plugins_and_examples_use_only_public_names():
    files = [*(ROOT / "plugins").rglob("*.py"), *(ROOT / "examples").rglob("*.py")]
    found = {path: list(internal_names(path.read_text("utf-8"))) for path in files}
    assert found
    assert {path: names for path, names in found.items() if names} == {}


def test_the_manual_shows_only_public_names():
    blocks = re.findall(r"^```python\n(.*?)^```$", MANUAL, re.MULTILINE | re.DOTALL)
    named = re.findall(r"`(termcore\.(?!toml)[\w.]+)", MANUAL)
    assert [name for code in (*blocks, *named) for name in internal_names(code)] == []


@pytest.mark.parametrize("module", PUBLIC.values(), ids=PUBLIC)
def test_every_public_name_exists_and_is_in_the_manual(module):
    assert all(getattr(module, name) is not None for name in module.__all__)
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", MANUAL, re.DOTALL))
    assert [name for name in module.__all__ if not re.search(rf"\b{name}\b", code)] == []


def test_the_classes_that_users_hold_have_just_the_attributes_listed(economy):
    result = termcore.simulate(database=economy)
    for held in (economy, economy.sets["REG"], result):
        (row,) = re.findall(rf"^\| `{type(held).__name__}` \|(.*)", GUIDE, re.MULTILINE)
        listed = set(re.findall(r"`(\w+)`", row))
        assert {name for name in dir(held) if not name.startswith("_")} == listed


def test_the_core_names_no_plugin():
    """A name that is also an everyday word counts only where it stands for the plugin."""
    everyday = {"impact", "residents", "serve"}
    as_plugin = r"""(?:termcore[_ ]|plugins? |["'`])({})(?![a-z_])"""
    anywhere = r"(?<![a-z])({})(?![a-z])"
    forms = (
        (as_plugin if name in everyday else anywhere).format(name) for name in find_installed()
    )
    names = re.compile("|".join(forms))
    sources = [p for p in (ROOT / "src").rglob("*") if p.suffix in (".py", ".toml", ".js", ".html")]
    assert [path for path in sources if names.search(path.read_text("utf-8"))] == []


def test_enabling_plugins_does_not_import_the_builder():
    code = (
        "import sys; from termcore.host.plugins import Plugins, find_installed; "
        "Plugins(find_installed()); "
        "sys.exit('termcore.builder.regional' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
