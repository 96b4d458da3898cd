"""One kind of activity by place: a fall-back, rescaled to each of its tables in turn."""

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.cells import (
    EVERY,
    Cells,
    Concordance,
    drop_negatives,
    match_members,
    read_cells,
)
from termcore.builder.regional.classification import Detail
from termcore.builder.regional.idle import mention_idle_evidence, mention_overridden
from termcore.builder.regional.other_codes import translate_codes
from termcore.builder.regional.places import Places
from termcore.builder.regional.rescaling import (
    Evidence,
    expect_cells,
    fill_to_total,
    rescale_shares,
)
from termcore.builder.regional.settings import ActivityTable
from termcore.builder.report import Report
from termcore.database import Set
from termcore.database.labels import Flags, list_flagged
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing, warn_user
from termcore.support.progress import report_progress

BY_INDUSTRY = ("output", "wages", "capital", "investment", "jobs")
BY_PORT = ("exports", "imports")  # most places have none
_WORTH_NOTING = 0.01


@frozen(eq=False)
class Estimate:
    """One kind of activity, by detailed sector.

    Attributes:
        shares: [sector, place], adding to 1 over places.
        sizes: [sector], national values.
        observed: [sector], whether a table covers it; if not, it follows a fall-back.
    """

    shares: Values
    sizes: Values
    observed: Flags

    @property
    def pattern(self) -> Values:
        """[place]: shares of the total over sectors."""
        total = self.sizes @ self.shares
        return normalise_shares(total if total.any() else self.shares.sum(0))


@frozen(eq=False)
class Estimator:
    """Applies the tables of a `section` of the recipe. One without sectors is for `every`."""

    detail: Detail
    places: Places
    measures: dict[str, Values]
    report: Report
    section: str = "activity"
    every: Flags | bool = True

    def run(
        self,
        kind: str,
        tables: tuple[ActivityTable, ...],
        sizes: Values,
        fallback: Values,
        follows: str,
    ) -> Estimate:
        estimate = self.apply_tables(kind, tables, sizes, fallback)
        return self._complete_estimate(kind, estimate, self._name_sectors(kind), follows)

    def apply_tables(
        self, kind: str, tables: tuple[ActivityTable, ...], sizes: Values, fallback: Values
    ) -> Estimate:
        report_progress(f"Estimating regional {kind}")
        sectors = self._name_sectors(kind)
        shares = np.broadcast_to(fallback, (len(sectors), len(self.places.names)))
        observed, counted = np.zeros(len(sectors), dtype=bool), np.zeros(len(sectors))
        reach: dict[str, Flags] = {}  # the sectors in which each table so far still counts
        for table in tables:
            source = f"{table.file.name} ({self.section}.{kind})"
            if table.types and kind != "households":
                raise InputError(f"{source}: `types` applies only to households.")
            if table.measure and kind not in BY_INDUSTRY:
                raise InputError(f"{source}: `measure` applies only to tables by industry.")
            weights = self.measures[table.measure] if table.measure else sizes
            evidence = self._read_evidence(kind, table, sectors, shares, weights, source)
            new = rescale_shares(shares, weights, evidence, self.places.sizes)
            if (observed & new.covered).any():
                moved = sizes[observed] @ np.abs(new.shares - shares)[observed].sum(1) / 2
                self.report.moved(f"Scaling to {source} shifted {kind}", moved, sizes.sum())
            self._note_flagged(
                new.misfit > _WORTH_NOTING, sectors, f"{source} could not be met in full for"
            )
            empty = evidence.links.any(0) & ~new.covered & (weights > 0)
            if kind not in BY_PORT:
                self._note_flagged(
                    empty, sectors, f"{source} has no positive value, and was not used, for"
                )
            mention_idle_evidence(table, evidence, weights, sectors, source, self.report)
            reach = mention_overridden(reach, evidence, new.covered, source)
            shares, observed = new.shares, observed | new.covered
            if table.missing == "zero":
                counted = np.where(new.covered, new.levels, counted)

        estimate = Estimate(shares, sizes, observed)
        if kind == "jobs" and "jobs" not in self.detail.database:
            estimate = evolve(estimate, sizes=self._count_jobs(counted, sizes, sectors))
        return estimate

    def _name_sectors(self, kind: str) -> Set:
        return self.detail.names("IND" if kind in BY_INDUSTRY else "COM")

    def _complete_estimate(
        self, kind: str, estimate: Estimate, sectors: Set, follows: str
    ) -> Estimate:
        """Tables that cover most of a kind are a better guide to the rest than people are."""
        shares, sizes, observed = estimate.shares, estimate.sizes, estimate.observed
        lacking = ~observed & (sizes > 0)
        if len(self.places.names) == 1 or not lacking.any():
            return estimate
        if kind in ("output", "households", "government") and 2 * sizes @ observed > sizes.sum():
            others = normalise_shares((sizes * observed) @ shares)
            estimate = evolve(estimate, shares=np.where(observed[:, None], shares, others))
            follows = "the other sectors' total"
        which = list_flagged(sectors.labels, lacking)
        scope = f" for {which}, which no table covers" if observed.any() else ""
        outcome = normalise_shares((sizes * lacking) @ estimate.shares)
        order = np.argsort(-outcome, kind="stable")
        named = [f"{self.places.names.labels[k]} {100 * outcome[k]:.3g}%" for k in order]
        shown = named if len(named) <= 5 else [*named[:4], f"and so on down to {named[-1]}"]
        self.report.assumed(
            f"Regional shares of {kind} follow {follows}{scope}. That gives {listing(shown)}."
        )
        return estimate

    def _count_jobs(self, counted: Values, wages: Values, sectors: Set) -> Values:
        if not counted.any():
            raise InputError(
                "The national table has no jobs, so activity.jobs needs a table that counts them "
                'everywhere, with missing = "zero".'
            )
        if (guessed := (counted == 0) & (wages > 0)).any():
            labels = list_flagged(sectors.labels, guessed)
            self.report.assumed(f"Jobs in {labels} pay the mean wage of the other sectors.")
        return np.where(guessed, wages * quotient(counted.sum(), wages[counted > 0].sum()), counted)

    def _read_evidence(
        self,
        kind: str,
        table: ActivityTable,
        sectors: Set,
        shares: Values,
        weights: Values,
        source: str,
    ) -> Evidence:
        concordance = Concordance.read(table.mapping, sectors, table)
        cells = translate_codes(
            read_cells(table, concordance.lines), self.places, source, self.report
        )
        links = concordance.link_lines(cells.lines, cells.unmapped, source, self.report)
        if EVERY in cells.lines:
            links &= self.every
        if EVERY in cells.places:
            raise InputError(f"{source} needs the key `place`, the column that holds the places.")
        zones = match_members(cells.places, self.places.names, "place", source)
        unlisted = 0.0 if table.missing == "zero" else np.nan
        values = np.where(cells.listed, drop_negatives(cells.values, source, self.report), unlisted)
        if suppressed := np.count_nonzero(np.isnan(cells.values)):
            by = "the totals leave" if table.totals else "the estimate so far implies"
            self.report.assumed(
                f"{suppressed} unknown cells of {source} are what {by}.{cells.unknown}"
            )
        if (outside := zones.sum(0) == 0).any():
            if table.missing == "zero" and kind not in BY_PORT:
                self._note_flagged(
                    outside, self.places.names, f"{source} does not list, so gives zero to,"
                )
            zones = np.vstack([zones, outside])
            values = np.column_stack([values, np.full(len(values), unlisted)])
        evidence = Evidence(values=values, links=links, zone=zones.argmax(0))
        if table.totals is None:
            return evidence
        expected = expect_cells(evidence, shares, weights, self.places.sizes)
        name = f"{table.totals.file.name} (the totals for {source})"
        totals = translate_codes(
            read_cells(table.totals, concordance.lines), self.places, name, self.report
        )
        if (totals.values < 0).any():
            warn_user(f"{name}: negative totals have no effect.")
        return evolve(
            evidence, values=self._scale_to_totals(cells, evidence, expected, totals, name)
        )

    def _scale_to_totals(
        self, cells: Cells, evidence: Evidence, expected: Values, totals: Cells, source: str
    ) -> Values:
        """The table's values, filled and scaled to control totals for groups of its places."""
        lines = match_members(totals.lines, Set(cells.lines), "sector", source)
        areas = match_members(totals.places, self.places.names, "place", source)
        inside = evidence.by_zone(areas.astype(float))
        whole = inside == evidence.by_zone(np.ones(len(evidence.zone)))
        cut = ((inside > 0) & ~whole)[:, : len(cells.places)]
        if cut.any():
            area, zone = np.argwhere(cut)[0]
            raise InputError(
                f"{source}: {totals.places[area]} is only a part of {cells.places[zone]}. Totals "
                "must be for groups of the table's places."
            )
        values = evidence.values.copy()
        shifted = 0.0
        for line, area in np.argwhere(totals.listed & (totals.values >= 0)):
            block = np.ix_(lines[line], whole[area])
            given = values[block]
            filled = fill_to_total(
                given.ravel(), expected[block].ravel(), totals.values[line, area]
            )
            shifted += np.nansum(np.abs(filled - given.ravel()))
            values[block] = filled.reshape(given.shape)
        if shifted > 1e-9 * np.nansum(values):
            self.report.moved(
                f"Published cells were scaled to {source}", shifted, np.nansum(values)
            )
        return values

    def _note_flagged(self, which: Flags, members: Set, text: str) -> None:
        if which.any():
            self.report.odd(f"{text} {list_flagged(members.labels, which)}.")
