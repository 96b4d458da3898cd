"""Named build steps, and the order in which they run."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from attrs import field, frozen

from termcore.errors import InputError, listing, suggest

if TYPE_CHECKING:
    from termcore.builder.state import BuildState

StepFunction = Callable[["BuildState"], "BuildState"]


@frozen
class NamedFunction:
    """A function that is known by its dotted name until it is called."""

    name: str

    @property
    def package(self) -> str:
        return self.name.partition(".")[0]

    def __call__(self, state: "BuildState") -> "BuildState":
        function: StepFunction = resolve_name(self.name)
        return function(state)


def _convert_function(run: StepFunction | str) -> StepFunction:
    return NamedFunction(run) if isinstance(run, str) else run


@frozen
class BuildStep:
    """One step of a build: a function from the state so far to the next state.

    Attributes:
        name: How other steps and progress messages refer to it.
        run: The function. It returns `state.replace(...)` and writes to `state.report`.
            Or its dotted name, "my_plugin.steps.add_ports", which is imported only for a build.
        before: The step that this one runs just before.
        after: The step that this one runs just after. A plugin's step gives one of the two.
        starts: True for another way to make a database, and then neither of those. A recipe that
            has its `table` starts with it, in place of the national and regional stages.
        table: The table of the recipe that it reads, with `state.recipe.table(...)`.
        version: Text that changes whenever its results do for a reason other than its own
            source file or the recipe, or the data files that it ships. It renews cached databases.
        optional: Whether to leave it out of a build that lacks the step it is placed by.
    """

    name: str
    run: StepFunction = field(converter=_convert_function)
    before: str = field(default="", kw_only=True)
    after: str = field(default="", kw_only=True)
    starts: bool = field(default=False, kw_only=True)
    table: str = field(default="", kw_only=True)
    version: str | tuple[Path, ...] = field(default="", kw_only=True)
    optional: bool = field(default=False, kw_only=True)


def order_steps(standard: Sequence[BuildStep], added: Iterable[BuildStep]) -> list[BuildStep]:
    """The standard steps with the added ones in place. Steps in the same place run by name."""
    extra = sorted(added, key=lambda step: step.name)
    anchors = {step.name for step in (*standard, *extra)}
    extra = [step for step in extra if not step.optional or {step.before, step.after} & anchors]
    names = Counter(step.name for step in (*standard, *extra))
    if repeated := [name for name, count in names.items() if count > 1]:
        raise InputError(f"Two build steps are named {listing(repeated)}. Rename one.")
    for step in extra:
        if bool(step.before) == bool(step.after):
            raise InputError(f"Give the build step {step.name!r} either before= or after=.")
        if (anchor := step.before or step.after) not in names:
            raise InputError(
                f"The build step {step.name!r} is placed by {anchor!r}, which is not a step of "
                f"this build. {suggest(anchor, names)}"
            )

    def around(step: BuildStep) -> list[BuildStep]:
        earlier = [s for other in extra if other.before == step.name for s in around(other)]
        later = [s for other in extra if other.after == step.name for s in around(other)]
        return [*earlier, step, *later]

    ordered = [step for anchor in standard for step in around(anchor)]
    if circular := sorted(set(names) - {step.name for step in ordered}):
        raise InputError(
            f"The build steps {listing(circular)} are placed only by each other. "
            "Place one of them before or after a standard step."
        )
    return ordered
