"""Deciding how the base year must be corrected, so that an event's plants fit in it."""

from collections.abc import Sequence

import numpy as np

from termcore import Database, InputError
from termcore.plugin import Values, quotient
from termcore_impact.correction import Ratios, change_ratios, resize_industries, restore_wages
from termcore_impact.economy import Economy
from termcore_impact.ledger import INCOME, JOBS, OUTPUT
from termcore_impact.plants import KEYS, Plant, write_size
from termcore_impact.wording import join_words

_SEED = 0.01  # of a new plant; an industry smaller than this counts as absent
_UNSOUND = 10.0  # times the nation's output for each job, beyond which local ratios are not used
_MOST_PAY = 0.98  # of factor income
_LEAST_WAGES = 0.1  # of factor income
_MOST_OF_NATION = 0.9  # of an industry, that a correction may put in one place
_SAME = 1e-9


def correct_base(
    plants: Sequence[Plant], database: Database, levels: Values, economy: Economy, fixed: Values
) -> tuple[Database, list[str]]:
    """A database in which these plants, all of one industry and place, fit; and what was done.

    The place keeps its total of wages, at the expense of its industries that are not `fixed`.
    """
    plant, notes, original = plants[0], list[str](), database
    local, nation = plant.total(levels), plant.total_nation(levels)
    if not nation[OUTPUT] > 0:
        raise InputError(f"The nation has no {plant.trade} to copy.", field=["industry"])
    if any(own.event.close for own in plants) and not local[OUTPUT]:
        raise InputError(
            f"The data have no {plant.trade} in {plant.place.title}. Give the plant's jobs, "
            "output or payroll in place of close, and they will be corrected.",
            field=["close"],
        )
    if not (plants := [own for own in plants if not own.event.close]):
        return database, notes
    largest = max(np.abs(own.complete(nation)[:, OUTPUT]).max() for own in plants)
    sizes, is_unsound = levels[OUTPUT], _is_unsound(local, nation)
    if is_unsound:
        notes.append(_describe_unsound(plant, local, nation, economy))
        kept = min(local[OUTPUT] / nation[OUTPUT], local[JOBS] / nation[JOBS])
        sizes = np.where(plant.cells, sizes * kept * nation[OUTPUT] / local[OUTPUT], sizes)
        local = kept * nation
    is_absent = local[OUTPUT] < _SEED * largest or ((local == 0) & (nation > 0)).any()
    is_new = is_absent or is_unsound
    technology = nation if is_new else local
    usual = nation if is_new else _blend_ratios(plants, local, levels, economy)
    amounts = np.array([own.complete(usual) for own in plants])
    lost = -min(amounts[..., OUTPUT].sum(0).min(), 0.0)
    output = max(local[OUTPUT], lost, _SEED * largest * is_new)
    per_dollar = np.abs(amounts).sum((0, 1)) / np.abs(amounts[..., OUTPUT]).sum()
    _require_plausible(plant, per_dollar * lost, levels, economy)
    if is_new or output > local[OUTPUT] * (1 + _SAME):
        database = _resize_cells(plant, database, sizes, output, fixed, is_new)
    if is_absent or output > local[OUTPUT] * (1 + _SAME):
        notes.append(_describe_resizing(plant, local, per_dollar * lost, is_new, economy))
    if not _have_same_ratios(per_dollar, technology):
        now = technology * output / technology[OUTPUT]
        ratios = _choose_ratios(plant, database, now, per_dollar * output)
        database = change_ratios(database, plant.cells, ratios)
    if database is not original:
        regions = np.asarray(plant.cells.any(0))
        database = restore_wages(database, original, regions, fixed, plant.nation)
    if not _have_same_ratios(usual, technology):
        notes.append(
            f"Beyond the size of the local industry, pay and output for each job are those of "
            f"{plant.trade} in {join_words(economy.states) or 'the nation'}."
        )
    if not _have_same_ratios(per_dollar, usual):
        notes.append(
            f"The event's own ratios of jobs and pay to output are applied to all "
            f"{plant.trade} in {plant.place.title}."
        )
    return database, notes


def _is_unsound(local: Values, nation: Values) -> bool:
    """A small place's output and jobs are estimated apart, and can be far out of step."""
    times = float(quotient(local[OUTPUT] * nation[JOBS], local[JOBS] * nation[OUTPUT], 1.0))
    return bool(local[JOBS]) and not 1 / _UNSOUND < times < _UNSOUND


def _describe_unsound(plant: Plant, local: Values, nation: Values, economy: Economy) -> str:
    each, usual = (write_size(own[OUTPUT] / own[JOBS], OUTPUT, economy) for own in (local, nation))
    return (
        f"Check the event: the data give each job in {plant.trade} in {plant.place.title} {each}, "
        f"against {usual} in the nation. That estimate was set aside for the nation's technology."
    )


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
    measure = KEYS[plants[0].key]
    return local + max(most - 1, 0.0) * local[measure] / around[measure] * around


def _resize_cells(
    plant: Plant, database: Database, sizes: Values, output: float, fixed: Values, is_new: bool
) -> Database:
    nation = plant.total_nation(sizes[None])[0]
    weights = plant.cells * (np.outer(sizes.sum(1), sizes.sum(0)) if is_new else sizes)
    wanted = np.maximum(output * weights / weights.sum(), sizes * plant.cells)
    if (
        wanted.sum(1) > _MOST_OF_NATION * (sizes * plant.nation * (plant.cells | ~fixed)).sum(1)
    ).any():
        raise InputError(
            f"This would be {output / nation:.0%} of all the nation's {plant.trade}, far more "
            f"than the data have in {plant.place.title}. Check the amount; money is in millions.",
            field=[plant.key],
        )
    return resize_industries(database, wanted, plant.nation, fixed, as_nation=is_new)


def _require_plausible(plant: Plant, lost: Values, levels: Values, economy: Economy) -> None:
    whole = levels[:, :, plant.cells.any(0)].sum((1, 2))
    for measure in (JOBS, INCOME):
        if lost[measure] > whole[measure]:
            loss, had = (write_size(own[measure], measure, economy) for own in (lost, whole))
            raise InputError(
                f"{plant.place.title} cannot lose {loss}: it has {had} in all its industries. "
                "Check the place and the amount; money is in millions.",
                field=[plant.key],
            )


def _describe_resizing(
    plant: Plant, local: Values, lost: Values, is_new: bool, economy: Economy
) -> str:
    measure = KEYS[plant.key]
    had, now = (write_size(own[measure], measure, economy) for own in (local, lost))
    found = f"The data have {had if local[measure] else 'nothing'} in {plant.trade} in "
    found += plant.place.title
    technology = " It has the nation's technology." * bool(is_new)
    if not lost[OUTPUT]:
        return f"{found}, so the plant is a new industry there.{technology}"
    return (
        f"{found}, which is less than the event. Published data hide large plants, so the base "
        f"was first corrected to {now}. The place's total of wages and each industry's national "
        f"output were kept.{technology}"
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
