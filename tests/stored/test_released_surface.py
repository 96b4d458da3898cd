"""What was written against a release keeps working. Add a record; never rewrite one."""

import inspect
import json
from pathlib import Path

import pytest
import stored_surface as surface

RELEASED = json.loads(Path(__file__).with_name("surface-0.1.0.json").read_text("utf-8"))
CASES = sorted({case for cases in RELEASED["models"] for case in cases.split("; ")})
# Users and plugins are handed these. Their constructors take internal objects.
MADE_BY_TERMCORE = ("Result", "PathResult", "Sensitivity", "Series")


def make_function(arguments):
    return eval(f"lambda {arguments.replace('=', '=...')}: None")


def list_broken_calls(old, new):
    """Why a call that suited the old arguments might not suit the new ones."""
    before, after = (inspect.signature(make_function(text)).parameters for text in (old, new))
    kinds = {parameter.kind for parameter in after.values()}
    for position, (name, was) in enumerate(before.items()):
        if was.kind in (was.VAR_POSITIONAL, was.VAR_KEYWORD):
            if was.kind not in kinds:
                yield f"{was} is gone"
        elif (now := after.get(name)) is None:
            if was.kind != was.KEYWORD_ONLY or was.VAR_KEYWORD not in kinds:
                yield f"{name} is gone"
        elif now.kind not in (was.kind, was.POSITIONAL_OR_KEYWORD):
            yield f"{name} is of another kind"
        elif was.kind != was.KEYWORD_ONLY and list(after).index(name) != position:
            yield f"{name} has moved"
        elif was.default is not was.empty and now.default is now.empty:
            yield f"{name} is required"
    for name, now in after.items():
        starred = now.kind in (now.VAR_POSITIONAL, now.VAR_KEYWORD)
        if name not in before and now.default is now.empty and not starred:
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        ("a, b=, d=, *, c=, e=, **more", []),
        ("a, *, c=", ["b is gone"]),
        ("a, d=, b=, *, c=", ["b has moved"]),
        ("a, *, b=, c=", ["b is of another kind"]),
        ("a, b, *, c=, d", ["b is required", "d is new and required"]),
    ],
)
def test_a_change_of_arguments_is_judged(new, faults):
    assert list(list_broken_calls("a, b=, *, c=", new)) == faults


def test_names_attributes_and_hooks_take_the_same_arguments():
    faults = []
    for name, old in RELEASED["signatures"].items():
        try:
            new = surface.describe_arguments(surface.find_object(name))
        except AttributeError:
            owner, _, attribute = name.rpartition(".")
            if ":" not in owner or not has_attribute(surface.find_object(owner), attribute):
                faults.append(f"{name} is gone")
            continue
        if old is None or name.partition(":")[2] in MADE_BY_TERMCORE:
            continue
        if "hookspecs" in name:  # an implementation picks its arguments by name
            faults += [f"{name}: {a} is gone" for a in old.split(", ") if a not in new.split(", ")]
        else:
            faults += [f"{name}: {fault}" for fault in list_broken_calls(old, new or "")]
    assert faults == []


def has_attribute(kind, name):
    """Whether the instances of a class are given it."""
    classes = [parent for parent in kind.__mro__ if parent.__module__.startswith("termcore")]
    declared = any(name in inspect.get_annotations(parent) for parent in classes)
    return declared or any(f"self.{name}" in inspect.getsource(parent) for parent in classes)


@pytest.mark.parametrize("kind", ["commands", "keys", "offers"])
def test_commands_keys_databases_and_examples_are_still_there(kind):
    assert set(RELEASED[kind].split("; ")) - set(getattr(surface, f"list_{kind}")()) == set()


@pytest.mark.parametrize("case", CASES)
def test_a_model_keeps_its_names_and_axes(economies, case):
    holding = (facts for cases, facts in RELEASED["models"].items() if case in cases.split("; "))
    released = {fact for facts in holding for fact in facts.split("; ")}
    assert released - set(surface.list_model(economies, *case.split("/"))) == set()
