import io
import tempfile
import time
from contextlib import redirect_stdout
from itertools import groupby
from pathlib import Path

import click

from manual import PAGES
from manual.blocks import find_tables
from manual.examples import rewrite_examples
from manual.tables import MissingDataError, forget_runs


@click.command()
@click.argument("names", nargs=-1)
@click.option("--quick", is_flag=True, help="Leave the slow tables as they are.")
def main(names: tuple[str, ...], quick: bool) -> None:
    """Rewrite the manual's tables of results, and the figures in its console examples.

    NAMES are pages (plugin-tourism), modules of tables (tourism) or single tables
    (tourism.tabulate_visitors). Without any, everything is rewritten.
    """
    pages = [page for page in PAGES if not names or page.stem in names]
    tables = [table for page in PAGES for table in find_tables(page)]
    known = {name for table in tables for name in (table.name, table.module)}
    if unknown := set(names) - known - {page.stem for page in PAGES}:
        raise click.UsageError(f"No page or table is called {', '.join(sorted(unknown))}.")
    chosen = [t for t in tables if t.page in pages or t.name in names or t.module in names]
    chosen = [table for table in chosen if not (quick and table.slow)]
    for module, group in groupby(sorted(chosen, key=lambda t: t.module), lambda t: t.module):
        for table in group:
            start = time.process_time()
            try:
                table.rewrite_page()
                click.echo(f"{table.name}: {time.process_time() - start:.0f} CPU-seconds")
            except MissingDataError as error:
                click.echo(f"{table.name} is left as it was: {error}")
        forget_runs(module)
    for page in pages:
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
            rewrite_examples(page, Path(folder))


if __name__ == "__main__":
    main()
