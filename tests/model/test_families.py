import pytest

from termcore import InputError
from termcore.model import Closure
from termcore.model.families import merge_closures

STANDARD = [
    ("termcore", Closure("short", exogenous=["k"], swaps=["a = b"])),
    ("termcore", Closure("long", exogenous=["k"], swaps=["k = r"])),
]
PATH = ("time", Closure("path", "", ["k"], ["k = f"], family="long", over_time=True))


def merge(*declared):
    return merge_closures([*STANDARD, *declared])


def test_a_closure_starts_from_its_family_and_inherits_its_additions():
    closures = merge(
        ("mine", Closure("child", family="short", swaps=["c = d"])),
        ("mine", Closure("grandchild", family="child")),
        ("other", Closure("short", exogenous=["x"], swaps=["x = y"])),
    )
    assert closures["grandchild"].exogenous == ("k", "x")
    assert closures["grandchild"].swaps == ("a = b", "c = d", "x = y")
    assert closures["long"].swaps == ("k = r",)


def test_one_with_its_own_list_inherits_only_the_additions():
    closures = merge(PATH, ("other", Closure("long", swaps=["x = y"])))
    assert closures["path"].swaps == ("k = f", "x = y")


@pytest.mark.parametrize("name", ["long", "path"])
def test_the_nearest_addition_of_a_plugin_counts(name):
    closures = merge(
        ("early", Closure("long", swaps=["x = y"])),
        ("early", Closure(name, swaps=["x = slowly"], over_time=name == "long")),
        PATH,
    )
    assert closures["path"].swaps == ("k = f", "x = slowly")
    assert closures["long"].swaps == ("k = r", "x = y")


@pytest.mark.parametrize(
    ("family", "message"), [("shrt", "unknown 'shrt'.*short"), ("odd", "from itself")]
)
def test_a_family_must_exist_and_differ(family, message):
    with pytest.raises(InputError, match=message):
        merge(("mine", Closure("odd", family=family)))
