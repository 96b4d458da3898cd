"""The polygons of regions, for a plugin that draws a map of its own."""

from termcore.database import Set
from termcore.formats.outlines import Polygon, read_outlines
from termcore.formats.scenario import Scenario
from termcore.results.report.atlas import VENDOR, areas_of
from termcore.results.report.geography import OwnMap


def outline_regions(regions: Set, scenario: Scenario) -> list[list[Polygon]]:
    """Each region's polygons, from the scenario's map or else from those that ship; or none."""
    if own := OwnMap.of(scenario):
        return own.fitted(regions)
    polygons: list[list[Polygon]] = [[] for _ in regions.labels]
    for atlas, areas in areas_of(regions, ()).items():
        [layer, *_] = read_outlines(VENDOR / f"{atlas}.json.gz")
        known = {outline.names.get("id"): outline.polygons for outline in layer}
        for drawn, names in zip(polygons, areas, strict=True):
            drawn += [polygon for name in names for polygon in known.get(name, ())]
    return polygons
