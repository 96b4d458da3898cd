"""Elements that are what remains of a whole, and still answer to the whole's names."""

from termcore.database.sets import Set
from termcore.errors import listing

REST_OF, ALL_OF = "Rest of ", "All of "


def describe_remainder(members: Set, name: str) -> str:
    """What to tell a user whose `name` seems to select a whole, but selects its remainder."""
    found = members.find(name)
    title = members.titles[found[0]] if members.titles and len(found) == 1 else ""
    whole = title.removeprefix(REST_OF)
    if whole == title or members.find(whole) != found or name.strip().casefold().startswith("rest"):
        return ""
    remedy = f' For the whole, select "{ALL_OF}{whole}".' if members.find(ALL_OF + whole) else ""
    return (
        f'{name.strip()} selects only "{title}": the other parts of {whole} are elsewhere in '
        f"this database.{remedy}"
    )


def note_remainders(members: Set) -> list[str]:
    """For the record of a run, whose tables may show a remainder by the whole's label."""
    pairs = zip(members.labels, members.titles, strict=False)
    named = [
        f'{label} is "{title}"' for label, title in pairs if describe_remainder(members, label)
    ]
    return [f"Not the whole that the label suggests: {listing(named)}."] if named else []
