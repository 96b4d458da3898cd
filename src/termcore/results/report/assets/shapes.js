// From the page's description of some places to their shapes, backdrop and projection.

const multiPolygon = (coordinates) => ({ type: "MultiPolygon", coordinates });
const collection = (geometries) => ({ type: "GeometryCollection", geometries });

// On a sphere the direction of a ring says which side is inside, and files use either.
function rewound(polygon) {
  return polygon.map((ring, k) => {
    const small = d3.geoArea({ type: "Polygon", coordinates: [ring] }) < 2 * Math.PI;
    return small === (k === 0) ? ring : [...ring].reverse();
  });
}

function fromAtlases(areas, count) {
  const polygons = d3.range(count).map(() => []);
  const [backdrop, borders] = [[], []];
  for (const [name, ids] of Object.entries(areas)) {
    const topology = embedded(`atlas-${name}`);
    const all = topology.objects.areas;
    const byId = d3.group(all.geometries, (area) => area.id);
    ids.forEach((own, k) => {
      polygons[k].push(...topojson.merge(topology, own.flatMap((id) => byId.get(id) ?? [])).coordinates);
    });
    if (name === "countries" || !areas.countries) backdrop.push(topojson.merge(topology, all.geometries));
    if (name === "counties") borders.push(topojson.mesh(topology, all, (a, b) => a.id.slice(0, 2) !== b.id.slice(0, 2)));
    if (name === "provinces") borders.push(topojson.mesh(topology, all));
  }
  if (areas.provinces) return { polygons, backdrop, borders, projection: null };
  return { polygons, backdrop, borders, projection: areas.countries ? "equal-earth" : "albers-usa" };
}

function fromFile({ shapes, projected }) {
  const polygons = projected ? shapes : shapes.map((own) => own.map(rewound));
  return { polygons, backdrop: [], borders: [], projection: projected ? "reflect-y" : null };
}

function fromPoints(count) {
  const topology = embedded("atlas-countries");
  const land = topojson.merge(topology, topology.objects.areas.geometries);
  const borders = [topojson.mesh(topology, topology.objects.areas, (a, b) => a !== b)];
  return { polygons: d3.range(count).map(() => []), backdrop: [land], borders, projection: null, inset: 70 };
}

// Equal in area, and upright at the centre of what is drawn.
function projectionFor(domain) {
  const [[west, south], [east, north]] = d3.geoBounds(domain);
  const breadth = east - west + (east < west ? 360 : 0);
  if (breadth > 150) return { type: "equal-earth" };
  return { type: "azimuthal-equal-area", rotate: [-west - breadth / 2, -(south + north) / 2] };
}

// Null if nothing says where the places are.
function shapesOf(places) {
  const { names, areas, points } = places;
  let found;
  if (places.shapes) found = fromFile(places);
  else if (Object.keys(areas).length) found = fromAtlases(areas, names.length);
  else if (points.length) found = fromPoints(names.length);
  else return null;
  const shapes = found.polygons.map((own, k) => {
    if (own.length) return multiPolygon(own);
    return points[k] ? { type: "Point", coordinates: points[k] } : null;
  });
  let domain = collection(shapes.filter(Boolean));
  const middle = d3.geoCentroid(domain);
  if (domain.geometries.every((shape) => shape.type === "Point" && d3.geoDistance(shape.coordinates, middle) < 1e-5)) {
    domain = d3.geoCircle().center(middle).radius(5)(); // one spot has no extent to fit
  }
  const projection = found.projection ? { type: found.projection } : projectionFor(domain);
  return { ...found, shapes, projection: { ...projection, domain, inset: found.inset ?? 4 } };
}
