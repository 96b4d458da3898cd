"""Databases and maps for the tests of the report, and ways to read a page without a browser."""

import base64
import json
import re

import numpy as np

from termcore import Database
from termcore.plugin import ReportTable
from termcore.results import data_of
from termcore.results.report.gathering import gather_sections

SHOCKS = {"aprim[Ind1, IA]": 10, "aprim[Ind2, NE]": -8}
TITLE = "=1+1 </title></script><script>window.ran=1</script> & <!-- {{ 7*7 }}"
AWKWARD = ("=SUM(A1)", "<img src=x onerror='window.ran=1'>", "<r>Zürich</r>")


def placed(database, regions, about=None, **arrays):
    about = about or {"title": "Synthetic", "unit": "$ million"}
    return Database(database.own_sets | {"REG": regions}, database.arrays | arrays, about=about)


def square(west, south, side=1.0):
    """Anticlockwise, as the GeoJSON standard has it."""
    corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    return [[[west + side * x, south + side * y] for x, y in corners]]


def write_geojson(path, polygons, *properties):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "Polygon", "coordinates": at}}
        for at, own in zip(polygons, properties, strict=True)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def unpack(packed):
    if "bytes" not in packed:
        return packed
    values = np.frombuffer(base64.b64decode(packed["bytes"]), packed["type"].lower())
    return np.where(np.isnan(values), None, values).reshape(packed["shape"]).tolist()


def page_data(page):
    """What a page's scripts are given."""
    text = re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1]
    return json.loads(text, object_hook=unpack)


def table_of(result, title):
    parts = (part for section in gather_sections(data_of(result)) for part in section.parts)
    return next(p.columns for p in parts if isinstance(p, ReportTable) and p.title == title)


def hover(browser, position):
    """Rest the pointer on a place of the first map, and give the lines of its tooltip."""
    from selenium.webdriver import ActionChains

    found = f"d3.select('.RegionMap').selectAll('.place').filter(k => k === {position}).nodes()"
    place = browser.run(f"return {found}.at(-1)")
    browser.run("arguments[0].scrollIntoView({block: 'center'})", place)
    ActionChains(browser.driver, duration=0).move_to_element(place).perform()
    return browser.all(".tooltip")[0].text.split("\n")
