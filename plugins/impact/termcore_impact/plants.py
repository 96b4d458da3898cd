"""Events in which an industry grows, shrinks, closes, or opens where it was absent."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from termcore import Database, InputError
from termcore.plugin import Values, quotient
from termcore_impact.correction import Ratios, change_ratios, resize_industry
from termcore_impact.economy import Economy
from termcore_impact.events import Event
from termcore_impact.ledger import INCOME, JOBS, MEASURES, OUTPUT, Ledger
from termcore_impact.names import Named, flag_buildings
from termcore_impact.plans import Plan, find_peak, flag_members, select_cells
from termcore_impact.wording import join_words, lower_first, write_jobs, write_money

_KEYS = {"jobs": JOBS, "payroll": INCOME, "output": OUTPUT}  # the first given sets the size
_SEED = 0.01  # of a new plant; an industry smaller than this counts as absent
_ODD = 4.0  # times the nation's pay or output for each job
_MOST_PAY = 0.98  # of factor income
_LEAST_WAGES = 0.1  # of factor income
_MOST_OF_NATION = 0.9  # of an industry, that a correction may put in one place
_SAME = 1e-9


@frozen(eq=False)
class Plant:
    """An event's `cells` [IND, REG], and what it `states` [year, measure]; the rest is NaN."""

    event: Event
    place: Named
    industry: Named
    cells: Values
    stated: Values

    @classmethod
    def of(cls, event: Event, place: Named, economy: Economy, years: tuple[int, ...]) -> "Plant":
        database = economy.database
        industry = economy.find_sectors(event.industry, "IND")
        if event.jobs is not None and "jobs" not in database:
            raise InputError(
                "This database counts no jobs. Give output or payroll.", field=["jobs"]
            )
        stated = np.full((len(years) or 1, len(MEASURES)), np.nan)
        for key in event.given:
            unit = 1.0 if key == "jobs" else economy.million
            stated[:, _KEYS[key]] = unit * np.array(event.spread(key, years))
        industries = flag_members(len(database.sets["IND"]), industry.members)
        regions = flag_members(len(database.sets["REG"]), place.members)
        return cls(event, place, industry, np.outer(industries, regions), stated)

    @property
    def key(self) -> str:
        return next((key for key in _KEYS if key in self.event.given), "close")

    @property
    def trade(self) -> str:
        return lower_first(self.industry.title)

    def total(self, levels: Values) -> Values:
        """[measure]: the industry in the place."""
        return (levels * self.cells).sum((1, 2))

    def total_nation(self, levels: Values) -> Values:
        return levels[:, self.cells.any(1)].sum((1, 2))

    def complete(self, usual: Values) -> Values:
        """[year, measure]: what is stated, and the rest in the ratios of `usual` [measure]."""

        def follow(*order: int) -> Values:
            leader = next(k for k in order if not np.isnan(self.stated[0, k]))
            if not usual[leader]:
                key = next(key for key, k in _KEYS.items() if k == leader)
                raise InputError(
                    f"The data have no {key} in {self.trade}. Give output.", field=[key]
                )
            return self.stated[:, leader] / usual[leader]

        by_work, by_money = follow(INCOME, JOBS, OUTPUT), follow(OUTPUT, INCOME, JOBS)
        implied = np.array([by_work, by_work, by_money, by_money]).T * usual
        return np.where(np.isnan(self.stated), implied, self.stated)


def correct_base(
    plants: Sequence[Plant], database: Database, levels: Values, economy: Economy
) -> tuple[Database, list[str]]:
    """A database in which these plants, all of one industry and place, fit; and what was done."""
    plant, notes = plants[0], list[str]()
    local, nation = plant.total(levels), plant.total_nation(levels)
    if not nation[OUTPUT] > 0:
        raise InputError(f"No region has any {plant.trade} to copy.", field=["industry"])
    if any(own.event.close for own in plants) and not local[OUTPUT]:
        raise InputError(
            f"The data have no {plant.trade} in {plant.place.title}. Give the plant's jobs, "
            "output or payroll in place of close, and they will be corrected.",
            field=["close"],
        )
    if not (plants := [own for own in plants if not own.event.close]):
        return database, notes
    largest = max(np.abs(own.complete(nation)[:, OUTPUT]).max() for own in plants)
    is_new = local[OUTPUT] < _SEED * largest or ((local == 0) & (nation > 0)).any()
    technology = nation if is_new else local
    usual = nation if is_new else _blend_ratios(plants, local, levels, economy)
    amounts = np.array([own.complete(usual) for own in plants])
    lost = -min(amounts[..., OUTPUT].sum(0).min(), 0.0)
    output = max(local[OUTPUT], lost, _SEED * largest * is_new)
    per_dollar = np.abs(amounts).sum((0, 1)) / np.abs(amounts[..., OUTPUT]).sum()
    _require_plausible(plant, per_dollar * lost, levels, economy)
    if is_new or output > local[OUTPUT] * (1 + _SAME):
        database = _resize_cells(plant, database, levels[OUTPUT], output, is_new)
        notes.append(_describe_resizing(plant, local, per_dollar * lost, is_new, economy))
    if not _have_same_ratios(per_dollar, technology):
        now = technology * output / technology[OUTPUT]
        ratios = _choose_ratios(plant, database, now, per_dollar * output)
        database = change_ratios(database, plant.cells, ratios)
    if not _have_same_ratios(usual, technology):
        notes.append(
            f"Beyond the size of the local industry, pay and output for each job are those of "
            f"{plant.trade} in {join_words(economy.states) or 'the nation'}."
        )
    if not _have_same_ratios(per_dollar, usual):
        notes.append(
            f"All {plant.trade} in {plant.place.title} is given the event's own ratios of jobs "
            "and pay to output."
        )
    return database, notes


def _have_same_ratios(first: Values, second: Values) -> bool:
    return np.allclose(first / first[OUTPUT], second / second[OUTPUT], rtol=_SAME, atol=0)


def _blend_ratios(
    plants: Sequence[Plant], local: Values, levels: Values, economy: Economy
) -> Values:
    """[measure]: the local industry, and of the state's what the events have beyond it.

    A small estimate for one county says little about a plant that is several times its size.
    """
    wider = np.array([region.in_state or not economy.states for region in economy.regions])
    around = plants[0].total_nation(levels * wider)
    most = max(np.abs(own.complete(local)[:, OUTPUT]).max() for own in plants) / local[OUTPUT]
    measure = _KEYS[plants[0].key]
    return local + max(most - 1, 0.0) * local[measure] / around[measure] * around


def _resize_cells(
    plant: Plant, database: Database, sizes: Values, output: float, is_new: bool
) -> Database:
    nation = plant.total_nation(sizes[None])[0]
    weights = plant.cells * (np.outer(sizes.sum(1), sizes.sum(0)) if is_new else sizes)
    wanted = np.maximum(output * weights / weights.sum(), sizes * plant.cells)
    if (wanted.sum(1) > _MOST_OF_NATION * sizes.sum(1)).any():
        raise InputError(
            f"This would be {output / nation:.0%} of all the nation's {plant.trade}, far more "
            f"than the data have in {plant.place.title}. Check the amount; money is in millions.",
            field=[plant.key],
        )
    for industry, region in np.argwhere(wanted):
        size = wanted[industry, region]
        database = resize_industry(database, industry, region, size, as_nation=is_new)
    return database


def _require_plausible(plant: Plant, lost: Values, levels: Values, economy: Economy) -> None:
    whole = levels[:, :, plant.cells.any(0)].sum((1, 2))
    for measure in (JOBS, INCOME):
        if lost[measure] > whole[measure]:
            loss, had = (_write_size(own[measure], measure, economy) for own in (lost, whole))
            raise InputError(
                f"{plant.place.title} cannot lose {loss}: it has {had} in all its industries. "
                "Check the place and the amount; money is in millions.",
                field=[plant.key],
            )


def _write_size(amount: float, measure: int, economy: Economy) -> str:
    if measure == JOBS:
        return write_jobs(amount)
    what = "pay" if measure == INCOME else "output"
    return f"{write_money(amount / economy.million, economy.money)} of {what}"


def _describe_resizing(
    plant: Plant, local: Values, lost: Values, is_new: bool, economy: Economy
) -> str:
    measure = _KEYS[plant.key]
    had, now = (_write_size(own[measure], measure, economy) for own in (local, lost))
    found = f"The data have {had if local[measure] else 'nothing'} in {plant.trade} in "
    found += plant.place.title
    technology = " It has the nation's technology." * bool(is_new)
    if not lost[OUTPUT]:
        return f"{found}, so the plant is a new industry there.{technology}"
    return (
        f"{found}, which is less than the event. Published data hide large plants, so the base "
        f"was first corrected to {now}, at the expense of other places.{technology}"
    )


def _choose_ratios(plant: Plant, database: Database, now: Values, wanted: Values) -> Ratios:
    """Purchases follow output, and surplus takes what pay leaves, for as long as it can."""

    def total(*names: str) -> float:
        return float(sum((database.values(name) * plant.cells).sum() for name in names))

    wages = float((database.values("wages").sum(1) * plant.cells).sum())
    surplus = total("capital_income", "land_income")
    available = now[OUTPUT] - total("production_tax")
    owners = float(np.clip(quotient(now[INCOME] - wages, surplus), 0, 1))  # their share is pay
    usual = float(quotient(now[INCOME], wages + surplus))
    limits = min(usual, owners + _LEAST_WAGES * (1 - owners)), max(usual, _MOST_PAY)
    share = float(np.clip(quotient(wanted[INCOME], wages + surplus), *limits))
    if not (wages and surplus and owners < 1):
        share = usual
    factors = wanted[INCOME] / share if share else wages + surplus
    if factors >= available:
        raise InputError(
            f"Pay would be {wanted[INCOME] / wanted[OUTPUT]:.0%} of output, which leaves nothing "
            "for purchases. Check jobs, payroll and output; money is in millions.",
            field=["output"],
        )
    new_surplus = (
        factors * (1 - share) / (1 - owners)
        if owners < 1
        else surplus * factors / (wages + surplus)
    )
    new = (wanted[JOBS], factors - new_surplus, new_surplus, available - factors)
    old = (now[JOBS], wages, surplus, available - wages - surplus)
    return Ratios(*map(float, quotient(np.array(new), np.array(old), 1.0)))


def _flag_odd_ratios(plant: Plant, own: Values, nation: Values, economy: Economy) -> list[str]:
    flags = []
    for measure in (INCOME, OUTPUT) if own[JOBS] and nation[JOBS] else ():
        each, usual = own[measure] / own[JOBS], nation[measure] / nation[JOBS]
        if not usual / _ODD < each < usual * _ODD:
            flags.append(
                f"Check the event: each job has {_write_size(each, measure, economy)}, against "
                f"{_write_size(usual, measure, economy)} in the nation's {plant.trade}. Give "
                "its jobs, payroll and output together, if you know them."
            )
    return flags


def plan_plant(plant: Plant, economy: Economy, levels: Ledger, years: tuple[int, ...]) -> Plan:
    event, database, notes = plant.event, economy.database, list[str]()
    local = plant.total(levels.activity)
    if event.close:
        shares = -np.array(event.spread("close", years))
    else:
        shares = plant.stated[:, _KEYS[plant.key]] / local[_KEYS[plant.key]]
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
        return f"all {plant.trade} in {plant.place.title} closes"
    peak = plant.stated[np.abs(sizes).argmax()]
    given = (_write_size(peak[k], k, economy) for k in _KEYS.values() if not np.isnan(peak[k]))
    verb = "gains" if sizes.max() > 0 else "loses"
    most = "up to " * (len(set(sizes) - {0}) > 1)
    return f"{plant.place.title} {verb} {most}{join_words(given)} in {plant.trade}"
