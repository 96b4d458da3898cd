"""Events in which an industry grows, shrinks, closes, or opens where it was absent."""

import numpy as np
from attrs import frozen

from termcore import InputError
from termcore.plugin import Values
from termcore_impact.economy import Economy
from termcore_impact.events import Event
from termcore_impact.ledger import INCOME, JOBS, MEASURES, OUTPUT, Ledger
from termcore_impact.names import Named, flag_buildings
from termcore_impact.plans import Plan, find_peak, flag_members, select_cells
from termcore_impact.wording import join_words, lower_first, write_jobs, write_money

KEYS = {"jobs": JOBS, "payroll": INCOME, "output": OUTPUT}  # the first given sets the size
_ODD = 4.0  # times the nation's pay or output for each job


@frozen(eq=False)
class Plant:
    """An event in an industry.

    Attributes:
        cells: [IND, REG], flags the industry in the place.
        nation: [REG], flags the regions of the place's nation.
        stated: [year, measure], what the event gives; the rest is NaN.
    """

    event: Event
    place: Named
    industry: Named
    cells: Values
    nation: Values
    stated: Values

    @classmethod
    def of(cls, event: Event, place: Named, economy: Economy, years: tuple[int, ...]) -> "Plant":
        database = economy.database
        industry = economy.find_sectors(event.industry, "IND")
        if event.jobs is not None and not economy.counts_jobs[list(place.members)].all():
            raise InputError(
                f"This database counts no jobs in {place.title}. Give output or payroll.",
                field=["jobs"],
            )
        stated = np.full((len(years) or 1, len(MEASURES)), np.nan)
        for key in event.given:
            unit = 1.0 if key == "jobs" else economy.million
            stated[:, KEYS[key]] = unit * np.array(event.spread(key, years))
        industries = flag_members(len(database.sets["IND"]), industry.members)
        regions = flag_members(len(database.sets["REG"]), place.members)
        cells = np.outer(industries, regions)
        return cls(event, place, industry, cells, economy.flag_nation(place), stated)

    @property
    def key(self) -> str:
        return next((key for key in KEYS if key in self.event.given), "close")

    @property
    def trade(self) -> str:
        return lower_first(self.industry.title)

    def total(self, levels: Values) -> Values:
        """[measure]: the industry in the place."""
        return (levels * self.cells).sum((1, 2))

    def total_nation(self, levels: Values) -> Values:
        return (levels * self.nation)[:, self.cells.any(1)].sum((1, 2))

    def complete(self, usual: Values) -> Values:
        """[year, measure]: what is stated, and the rest in the ratios of `usual` [measure]."""

        def follow(*order: int) -> Values:
            leader = next(k for k in order if not np.isnan(self.stated[0, k]))
            if not usual[leader]:
                key = next(key for key, k in KEYS.items() if k == leader)
                raise InputError(
                    f"The data have no {key} in {self.trade}. Give output.", field=[key]
                )
            return self.stated[:, leader] / usual[leader]

        by_work, by_money = follow(INCOME, JOBS, OUTPUT), follow(OUTPUT, INCOME, JOBS)
        implied = np.array([by_work, by_work, by_money, by_money]).T * usual
        return np.where(np.isnan(self.stated), implied, self.stated)


def write_size(amount: float, measure: int, economy: Economy) -> str:
    if measure == JOBS:
        return write_jobs(amount)
    what = "pay" if measure == INCOME else "output"
    return f"{write_money(amount / economy.million, economy.money)} of {what}"


def _flag_odd_ratios(plant: Plant, own: Values, nation: Values, economy: Economy) -> list[str]:
    flags = []
    for measure in (INCOME, OUTPUT) if own[JOBS] and nation[JOBS] else ():
        each, usual = own[measure] / own[JOBS], nation[measure] / nation[JOBS]
        if not usual / _ODD < each < usual * _ODD:
            flags.append(
                f"Check the event: each job has {write_size(each, measure, economy)}, against "
                f"{write_size(usual, measure, economy)} in the nation's {plant.trade}. Give "
                "its jobs, payroll and output together, if you know them."
            )
    return flags


def plan_plant(plant: Plant, economy: Economy, levels: Ledger, years: tuple[int, ...]) -> Plan:
    event, database, notes = plant.event, economy.database, list[str]()
    local = plant.total(levels.activity)
    if event.close:
        shares = -np.array(event.spread("close", years))
    else:
        shares = plant.stated[:, KEYS[plant.key]] / local[KEYS[plant.key]]
        shares = shares.clip(-1)  # rebalancing can leave a corrected industry a little short
    peak, sizes = find_peak(shares)
    direct = peak * levels.activity[OUTPUT] * plant.cells
    rounds = select_cells(database, "outside_sales", "IND REG", direct)
    buildings = flag_buildings(database.sets["IND"])
    follows_orders = shares.min() > -0.5 and bool(buildings[plant.cells.any(1)].all())
    if follows_orders and not event.new_demand:
        notes.append(
            "Builders work to order, so the event is taken to be a change in what is built, which "
            "takes no sales from rivals and gives them none."
        )
    if not (plants := direct * (not (event.new_demand or follows_orders)) > 0).any():
        shocks = rounds
    else:
        shocks = select_cells(database, "plant_size", "IND REG", 100 * peak * plants)
    notes += _flag_odd_ratios(plant, local, plant.total_nation(levels.activity), economy)
    return Plan(
        name=f"{plant.industry.label} in {plant.place.label}",
        description=_describe_plant(plant, sizes, economy),
        sizes=sizes,
        rounds=rounds,
        shocks=shocks,
        direct=direct,
        stated=plant.stated,
        plants=plants,
        supplied=direct > 0,
        notes=notes,
    )


def _describe_plant(plant: Plant, sizes: Values, economy: Economy) -> str:
    if plant.event.close:
        return f"{plant.place.title} loses all its {plant.trade}"
    peak = plant.stated[np.abs(sizes).argmax()]
    given = (write_size(peak[k], k, economy) for k in KEYS.values() if not np.isnan(peak[k]))
    verb = "gains" if sizes.max() > 0 else "loses"
    most = "up to " * (len(set(sizes) - {0}) > 1)
    return f"{plant.place.title} {verb} {most}{join_words(given)} in {plant.trade}"
