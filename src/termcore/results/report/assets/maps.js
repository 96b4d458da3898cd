// A map with a choice of variable and period. Without geography it is a ranking of bars.

const ABSENT = "#c4c8ce";
const MOST_BARS = 40;

// Symmetric about zero. The square root keeps small changes visible beside a few large ones.
function divergingScale(layer) {
  const most = Math.max(d3.max(layer.values.flat(), (value) => Math.abs(value)) ?? 0, 1e-3);
  return { type: "diverging-sqrt", scheme: "RdBu", pivot: 0, domain: [-most, most] };
}

function legendOf(layer) {
  const color = divergingScale(layer);
  const most = color.domain[1];
  return Plot.legend({
    color, label: layer.unit, width: 300, marginLeft: 24, marginRight: 24, style: STYLE,
    ticks: [-most, -most / 4, 0, most / 4, most], tickFormat: (value) => (value ? d3.format("+,.2~r")(value) : "0"),
  });
}

function ranking(names, layer, values) {
  let order = d3.sort(d3.range(names.length).filter((k) => values[k] !== null), (k) => -values[k]);
  if (order.length > MOST_BARS) order = [...order.slice(0, MOST_BARS / 2), ...order.slice(-MOST_BARS / 2)];
  return { labels: order.map((k) => names[k]), series: [[layer.title, order.map((k) => values[k])]], unit: layer.unit };
}

function choiceOf(controls, layers) {
  const select = controls.append("select").attr("aria-label", "Variable");
  for (const [group, own] of d3.group(d3.range(layers.length), (k) => layers[k].group)) {
    const parent = group ? select.append("optgroup").attr("label", group) : select;
    for (const k of own) parent.append("option").attr("value", k).text(layers[k].title);
  }
  return select;
}

function mountMap(element, { title, axis, layers, periods, peak, omitted }, places) {
  const figure = d3.select(element);
  const geography = shapesOf(places);
  const key = (what) => `${what}${element.dataset.figure}`;
  const recalled = (what, count, otherwise) => (recall(key(what)) in d3.range(count) ? recall(key(what)) : otherwise);
  const controls = figure.append("div").attr("class", "controls");
  const select = choiceOf(controls, layers).property("value", recalled("map", layers.length, 0));
  const timing = controls.append("label").style("display", periods.length ? null : "none");
  const slider = timing.append("input").attr("type", "range").attr("aria-label", "Period")
    .attr("max", Math.max(0, periods.length - 1)).property("value", recalled("period", periods.length, peak));
  const period = timing.append("span");
  if (geography) addFinder(controls, "Find on the map", optionsOf(axis), ({ k }) => { outlines.reveal(k); choose(k); });
  const legend = figure.append("div").attr("class", "legend").node();
  const canvas = figure.append("div").attr("class", "canvas").node();
  const note = figure.append("p").attr("class", "note");
  const tooltip = addTooltip(element);
  const lost = geography ? places.names.filter((_, k) => !geography.shapes[k]) : [];
  const choose = (k) => announce.call("place", null, axis, k);
  const hasView = DATA.views.some((view) => view.axis === axis);
  const outlines = geography && mountOutlines(canvas, geography, places.names, { point, choose });
  let layer, values, pointed = null;

  const measure = () => [[layer.group, layer.title].filter(Boolean).join(": "), period.text()].filter(Boolean).join(", ");

  // `at` is a point of the drawing. A null place hides the tooltip.
  function point(k, at) {
    pointed = k === null ? null : [k, at];
    if (k === null) return tooltip.hide();
    tooltip.show(`${places.names[k]}\n${shown(values[k])} (${layer.unit})\n${measure()}`, pointIn(element, canvas.firstChild, at));
  }

  const onward = hasView && addButton(figure.append("p").attr("class", "onward"), "", () => revealPlaceView()).property("hidden", true);
  announce.on(`place.${key("map")}`, (chosenAxis, k) => {
    outlines?.mark(chosenAxis === axis ? k : null);
    if (onward) onward.property("hidden", chosenAxis !== axis).text(`See the industries of ${places.names[k]}, and why it changes \u2193`);
  });

  function paint() {
    layer = layers[select.property("value")];
    if (layer.values.bytes) layer.values = unpack(layer.values);
    const at = +slider.property("value");
    values = layer.values[Math.min(at, layer.values.length - 1)];
    period.text(layer.values.length === periods.length ? periods[at] : "");
    slider.property("disabled", layer.values.length === 1).attr("aria-valuetext", period.text());
    note.text([
      `${measure()}.`,
      geography && values.includes(null) && "Grey: no value.",
      !geography && "The database does not say where these places are, so they are ranked. To draw them, set map in the scenario.",
      lost.length && `Not drawn: ${lost.slice(0, 8).join("; ")}${lost.length > 8 ? ` and ${lost.length - 8} more` : ""}.`,
      omitted && `The list leaves out the ${omitted} that move least.`,
    ].filter(Boolean).join(" "));
    if (!geography) {
      const drawn = BarChart(ranking(places.names, layer, values), element.clientWidth);
      canvas.replaceChildren(drawn.svg);
      tooltip.hide();
      return exploreChart(element, drawn, measure(), tooltip);
    }
    const colour = Plot.scale({ color: divergingScale(layer) }).apply;
    figure.selectAll(".place").attr("fill", (k) => (values[k] === null ? ABSENT : colour(values[k])));
    legend.replaceChildren(legendOf(layer));
    d3.select(legend).selectAll("svg").attr("aria-hidden", true);
    nameDrawing(canvas.firstChild, `Map of ${measure()}`);
    if (pointed) point(...pointed);
  }

  select.on("change", () => { remember(key("map"), select.property("value")); paint(); });
  slider.on("input", paint).on("change", () => remember(key("period"), slider.property("value")));
  addSaving(element, {
    title: () => (layer ? measure() : title),
    rows: () => [["Place", `${measure()} (${layer.unit})`], ...places.names.map((name, k) => [name, values[k]])],
    drawing: () => ({ svg: canvas.firstChild, legend: legend.firstChild ?? [] }),
  });
  return (width) => {
    outlines?.draw(width);
    paint();
  };
}
