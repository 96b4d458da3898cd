// Choosing a US state or county on a map: first a state, then a county in it or the whole.

import { ask, make } from "./common.js";

const [WIDTH, HEIGHT] = [720, 440];
let loading;

async function loadAtlas() {
  const script = make("script", { src: "/vendor/charts.js" });
  const loaded = new Promise((resolve) => script.addEventListener("load", resolve));
  document.head.append(script);
  const [topology] = await Promise.all([ask("/vendor/counties.json"), loaded]);
  return topology;
}

// A county's option has its FIPS code as its `note`, and its title ends in its state's postal code.
export async function drawMap(parent, options, choose) {
  const topology = await (loading ??= loadAtlas());
  const byCode = new Map(options.map((option) => [option.note, option]));
  const known = topology.objects.areas.geometries.filter((area) => byCode.has(area.id));
  const states = d3.groups(known, (area) => area.id.slice(0, 2)).map(([, areas]) => (
    { areas, shape: topojson.merge(topology, areas), option: byCode.get(byCode.get(areas[0].id).title.slice(-2)) }
  ));
  const bar = d3.select(parent).text("").append("p").attr("class", "actions");
  const svg = d3.select(parent).append("div").attr("class", "drawing").attr("tabindex", 0).append("svg").attr("viewBox", [0, 0, WIDTH, HEIGHT]).attr("role", "img")
    .attr("aria-label", "A map for the pointer. With a keyboard, type the place's name in the box above.");
  const pointed = d3.select(parent).append("p").attr("class", "pointed");
  const addButton = (text, action) => bar.append("button").attr("type", "button").text(text).on("click", action);

  function draw(places, projection, nameOf, pick) {
    const whole = { type: "GeometryCollection", geometries: places.map((place) => place.shape) };
    const path = d3.geoPath(projection(whole).fitExtent([[4, 4], [WIDTH - 4, HEIGHT - 4]], whole));
    svg.text("").selectAll("path").data(places).join("path").attr("d", (place) => path(place.shape)).attr("data-code", (place) => place.option?.note)
      .on("pointerenter", (_, place) => pointed.text(place.option?.title)).on("click", (_, place) => pick(place));
    const fits = (place) => { const [[west], [east]] = path.bounds(place.shape); return east - west > 5.2 * nameOf(place).length; };
    svg.selectAll("text").data(places.filter(fits)).join("text").attr("transform", (place) => `translate(${path.centroid(place.shape)})`).text(nameOf);
  }

  function drawNation() {
    bar.text("Click a state, and then a county in it.");
    draw(states, () => d3.geoAlbersUsa(), (state) => state.option?.note ?? "", drawState);
  }

  function drawState({ areas, option }) {
    bar.text("");
    addButton("\u2039 All states", drawNation);
    if (option) addButton(`Choose all of ${option.title}`, () => choose(option));
    const counties = areas.map((area) => ({ shape: topojson.feature(topology, area).geometry, option: byCode.get(area.id) }));
    const upright = (whole) => d3.geoAzimuthalEqualArea().rotate(d3.geoCentroid(whole).map((angle) => -angle));
    draw(counties, upright, (county) => county.option.title.replace(/( County| Parish)?, \w\w$/, ""), (county) => choose(county.option));
  }

  drawNation();
}
