"""No module imports itself by way of others, even from inside a function."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def list_imports(node):
    """Dotted names, without those that are imported only for type hints."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    hints = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if hints else ast.iter_child_nodes(node):
        yield from list_imports(child)


def require_no_circle(sources):
    graph = {}
    for module, source in sources.items():
        names = set(list_imports(ast.parse(source)))
        graph[module] = {name if name in sources else name.rpartition(".")[0] for name in names}
    TopologicalSorter(graph).prepare()


def test_a_circle_through_a_function_is_noticed():
    sources = {"p.a": "from p.b import g", "p.b": "if TYPE_CHECKING:\n from p import a"}
    require_no_circle(sources)
    with pytest.raises(CycleError):
        require_no_circle(sources | {"p.b": "def g():\n from p import a"})


def test_the_core_and_the_plugins_have_no_circle():
    sources = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for root in (ROOT / "src", *(ROOT / "plugins").iterdir())
        for path in root.rglob("*.py")
    }
    assert {"termcore.results", "termcore_dynamics"} <= sources.keys()
    require_no_circle({module: path.read_text("utf-8") for module, path in sources.items()})
