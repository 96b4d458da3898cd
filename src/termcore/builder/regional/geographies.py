"""Regions that a recipe asks for by name: the areas of a geography, or a focus on some places."""

from collections.abc import Iterable

from attrs import evolve

from termcore.builder.regional.grouping import Grouping, finish_grouping, start_grouping
from termcore.builder.regional.neighbours import find_neighbours
from termcore.builder.regional.pieces import (
    Names,
    Piece,
    apply_groups,
    choose_groups,
    cut_parts,
    find_part,
)
from termcore.builder.regional.places import Places
from termcore.builder.regional.settings import RegionSettings
from termcore.builder.report import Report
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import find_code

FOCUS, NEIGHBOURS = "Focus", "Neighbours"


def draw_regions(places: Places, settings: RegionSettings, where: str, report: Report) -> Grouping:
    """Apply the mapping or `column`; then `by`; then `groups`, `focus`, `keep` and `rest`."""
    members, column = places.names, settings.column
    if (settings.by or settings.focus) and not column:
        column = next(iter(places.columns), "")
    first, names = start_grouping(
        {"REG": members}, members, places.parts, settings, places.columns.get(column)
    )
    settings = _spell_out(places, settings, {piece.label.casefold() for piece in first}, names)
    named = _list_grouped(settings)
    first = cut_parts(first, {part: own for part, own in places.parts.items() if part in named})
    if cut := sorted({piece.part for piece in first} - {""}):
        report.assumed(f"{listing(cut)} take fixed shares of all that is in the places they cut.")
    pieces = _overlay_areas(places, first, settings, names, where, report)
    if settings.by:
        settings = _reach_into_areas(places, pieces, settings)
    settings = evolve(settings, groups=_join_groups(settings, where))
    chosen = choose_groups(members, pieces, settings, where)
    if settings.focus:
        chosen = _surround_focus(places, first, pieces, chosen, settings, report)
        settings = evolve(settings, groups=settings.groups | {NEIGHBOURS: ()})
    pieces = apply_groups(members, pieces, chosen, settings, where)
    return finish_grouping(members, first, pieces, names, settings, where)


def _list_foci(settings: RegionSettings) -> dict[str, tuple[str, ...]]:
    if isinstance(settings.focus, dict):
        return settings.focus
    return {FOCUS: settings.focus} if settings.focus else {}


def _list_grouped(settings: RegionSettings) -> set[str]:
    return {n for own in (*settings.groups.values(), *_list_foci(settings).values()) for n in own}


def _join_groups(settings: RegionSettings, where: str) -> dict[str, tuple[str, ...]]:
    foci = _list_foci(settings)
    labels = [label.casefold() for label in (*foci, *settings.groups, *[NEIGHBOURS] * bool(foci))]
    if repeated := [
        label for label in (*foci, *settings.groups) if labels.count(label.casefold()) > 1
    ]:
        raise InputError(f"{where}: the focus needs the label {repeated[-1]}. Rename that group.")
    return foci | settings.groups


def _spell_out(
    places: Places, settings: RegionSettings, mapped: set[str], names: Names
) -> RegionSettings:
    """The settings with codes as the places know them, and with each kept area as a group.

    The labels of the regions that are `mapped` already outrank the names of areas.
    """
    members = places.names

    def spell(listed: Iterable[str]) -> tuple[str, ...]:
        return tuple(
            name if find_code(members, name) else find_part(places.parts, name) or name
            for name in listed
        )

    areas = {
        name.casefold(): (label, own)
        for own in places.geographies.values()
        for name, label in own.list_names()
        if name.casefold() not in mapped
    }
    groups = {label: spell(listed) for label, listed in settings.groups.items()}
    foci = {label: spell(listed) for label, listed in _list_foci(settings).items()}
    keep = []
    for name in spell(settings.keep):
        label = name if name in places.parts else areas.get(name.casefold(), ("",))[0]
        if label and label.casefold() not in mapped:
            groups[label] = (label,)
        else:
            keep.append(name)
    # A region that is just one area has that area's code and title.
    for label, listed in (groups | foci).items():
        if len(listed) == 1 and listed[0].casefold() in areas:
            area, geography = areas[listed[0].casefold()]
            for kind, known in geography.names.items():
                if area.casefold() in known:
                    names[kind].setdefault(label.casefold(), known[area.casefold()])
    found = {name: find_code(members, name) for name in foci.get(FOCUS, ())}
    if found and [len(own) for own in found.values()] != [1]:  # one place brings its own title
        titles = members.titles or members.labels
        each = (titles[own[0]] if len(own) == 1 else name for name, own in found.items())
        names["title"].setdefault(FOCUS.casefold(), " + ".join(each))
    return evolve(settings, groups=groups, focus=foci, keep=tuple(keep))


def _overlay_areas(
    places: Places,
    pieces: list[Piece],
    settings: RegionSettings,
    names: Names,
    where: str,
    report: Report,
) -> list[Piece]:
    """Places go to their area in the first of the geographies that has one for them."""
    area_of: dict[int, str] = {}
    geographies = {name.casefold(): own for name, own in places.geographies.items()}
    for name in reversed(settings.by):
        if (geography := geographies.get(name.casefold())) is None:
            raise InputError(
                f"{where}, by: [places] has no geography {name!r}. "
                f"{suggest(name, places.geographies)} For a column of the places, write `column`."
            )
        area_of |= {k: label for label, positions in geography.areas.items() for k in positions}
        for kind, known in geography.names.items():
            names[kind] |= known
        if geography.note:
            report.assumed(geography.note)
    return [evolve(piece, label=area_of.get(piece.member, piece.label)) for piece in pieces]


def _reach_into_areas(
    places: Places, pieces: list[Piece], settings: RegionSettings
) -> RegionSettings:
    """A state's name stands for its areas too, although what they leave of it bears that label."""
    members = places.names

    def list_places(listed: Iterable[str]) -> tuple[str, ...]:
        return tuple(
            own
            for name in listed
            for own in [members.labels[k] for k in members.find(name)] or [name]
        )

    reached = {k for name in settings.keep if len(found := members.find(name)) > 1 for k in found}
    taken = {k for name in _list_grouped(settings) for k in members.find(name)}
    areas = dict.fromkeys(piece.label for piece in pieces if piece.member in reached - taken)
    return evolve(
        settings,
        groups={label: list_places(own) for label, own in settings.groups.items()},
        focus={label: list_places(own) for label, own in _list_foci(settings).items()},
        keep=(
            *(name for name in settings.keep if len(members.find(name)) < 2),
            *filter(None, areas),
        ),
    )


def _surround_focus(
    places: Places,
    first: list[Piece],
    pieces: list[Piece],
    chosen: dict[int, str],
    settings: RegionSettings,
    report: Report,
) -> dict[int, str]:
    """Group the focus's neighbours, and keep what remains of the regions it was taken from."""
    members, foci = places.names, _list_foci(settings)
    inside = [k for k, label in chosen.items() if label in foci]
    homes = {first[k].label for k in inside} - {""}
    staying = {now.label for then, now in zip(first, pieces, strict=True) if then.label in homes}
    kept = {k: piece.label for k, piece in enumerate(pieces) if piece.label in staying}
    if not settings.neighbours:
        return kept | chosen
    near = find_neighbours(places, {pieces[k].member for k in inside}, report)
    ring = [
        k
        for k, piece in enumerate(pieces)
        if piece.member in near
        and chosen.get(k) not in (*settings.groups, members.labels[piece.member])
    ]
    around = dict.fromkeys((members.titles or members.labels)[pieces[k].member] for k in ring)
    report.built(f"The focus's neighbours are: {'; '.join(around) or 'none'}.")
    return kept | chosen | dict.fromkeys(ring, NEIGHBOURS)
