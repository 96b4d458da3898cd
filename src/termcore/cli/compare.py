"""termcore compare"""

import click

import termcore
from termcore.cli.common import print_table
from termcore.errors import listing


@click.command()
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@click.argument("selections", metavar="[SELECTION]...", nargs=-1)
@click.option("--top", default=10, type=click.IntRange(1), help="How many variables to list.")
@click.option("--smallest-flow", default=0.001, help="Pass over cells with no greater base value.")
@click.option("--tolerance", type=float, help="Exit with status 1 if a difference is greater.")
def compare(
    first: str,
    second: str,
    selections: tuple[str, ...],
    top: int,
    smallest_flow: float,
    tolerance: float | None,
) -> None:
    """List the largest differences between two results, each a folder or a GEMPACK .sl4 file."""
    from termcore.results import data_of
    from termcore.results.comparison import compare_results

    a, b = (data_of(termcore.load_result(name)) for name in (first, second))
    comparison = compare_results(a, b, selections, smallest_flow)
    found = comparison.differences
    click.echo(
        f"{len(found)} variables, {sum(d.compared for d in found):,} values. A difference is in "
        "percentage points, or relative for an ordinary change.\n"
    )
    rows = ([d.cell, f"{d.first:.6f}", f"{d.second:.6f}", f"{d.gap:.1e}"] for d in found[:top])
    print_table(["Largest at", "A", "B", "Difference"], rows)
    left_out = {
        "Only in A": () if selections else comparison.only_first,
        "Only in B": () if selections else comparison.only_second,
        "With no values in common": comparison.unmatched,
    }
    if lines := [
        f"{heading}: {listing(names, 5)}." for heading, names in left_out.items() if names
    ]:
        click.echo("\n" + "\n".join(lines))
    if tolerance is not None and not found[0].gap <= tolerance:
        raise termcore.TermcoreError(f"{found[0].cell} differs by more than {tolerance:g}.")
