// Bar and line charts. Each is a function of its data and the width that it may take, and gives
// the drawing and its `spots`: by row, what can be pointed at, with its box and its words.

// Colours that stay distinct for colour-blind readers: Okabe and Ito's, Tol's, and ColorBrewer's RdBu.
const SERIES = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555", "#f0e442"];
const MANY = ["#332288", "#88ccee", "#44aa99", "#117733", "#999933", "#ddcc77", "#cc6677", "#882255", "#aa4499", "#bbbbbb"];
const RISE = "#4393c3";
const FALL = "#d6604d";
const coloursGiven = new Map();

// A range that holds zero, and does not magnify rounding errors.
function span(values) {
  const [low, high] = d3.extent([0, ...values]);
  return high - low < 10 * NOISE ? [-0.001, 0.001] : [low, high];
}

// As many as have room for their numbers.
function chooseTicks(domain, room) {
  const scale = d3.scaleLinear(domain, [0, room]);
  const fits = (count) => d3.pairs(scale.ticks(count)).every((pair) =>
    scale(pair[1]) - scale(pair[0]) > 14 + CHARACTER * d3.max(pair, (tick) => scale.tickFormat(count)(tick).length));
  return [Math.max(3, room / 100), 2].find(fits) ?? 1;
}

// A name keeps its colour from one chart to the next, unless another has taken it there.
function chooseColours(names) {
  const range = [SERIES, MANY].find((own) => own.length >= names.length) ?? d3.quantize(d3.interpolateViridis, names.length);
  const [free, chosen] = [new Set(range), new Map()];
  for (const name of names) if (free.delete(coloursGiven.get(name))) chosen.set(name, coloursGiven.get(name));
  const rest = [...free];
  for (const name of names) {
    if (!chosen.has(name)) chosen.set(name, rest.shift());
    if (!coloursGiven.has(name)) coloursGiven.set(name, chosen.get(name));
  }
  return chosen;
}

// One row for each value. Labels may repeat, so `at` is the position.
function rowsOf({ labels, series, unit }) {
  return series.flatMap(([name, values], lane) =>
    values.map((value, at) => ({ name, lane, at, value, tip: `${labels[at]}\n${name}: ${shown(value)} (${unit})` })),
  );
}

function BarChart(chart, width) {
  const { labels, series, unit, stacked, colours, low = [], high = [] } = chart;
  const rows = rowsOf(chart).filter((row) => row.value !== null);
  const sum = (at, keep) => d3.sum(series, ([, values]) => (keep(values[at]) ? values[at] : 0));
  const totals = labels.map((_, at) => sum(at, () => true));
  const ends = stacked
    ? labels.flatMap((_, at) => [sum(at, (value) => value > 0), sum(at, (value) => value < 0)])
    : [...rows.map((row) => row.value), ...low, ...high];
  if (low.length) for (const row of rows) row.tip += `\nfrom ${shown(low[row.at])} to ${shown(high[row.at])}`;
  if (stacked && series.length > 1) for (const row of rows) row.tip += `\nTotal: ${shown(totals[row.at])}`;

  // The vertical scale is in pixels: each label has a band, as deep as its lines of text need.
  const lanes = stacked ? 1 : series.length;
  const thickness = lanes > 1 ? 11 : 18;
  const marginLeft = Math.min(0.44 * width, 16 + CHARACTER * d3.max([4, ...labels.map((label) => label.length)]));
  const lines = labels.map((label) => wrapped(label, marginLeft - 10));
  const tops = [0, ...d3.cumsum(lines, (own) => 7 + Math.max(lanes * thickness, 12 * own.length))];
  const middle = (at) => (tops[at] + tops[at + 1]) / 2;
  const edge = (row, side) => middle(row.at) + thickness * ((stacked ? 0 : row.lane) + side - lanes / 2);
  const reached = new Map();
  for (const row of rows) {
    const side = `${row.at} ${row.value < 0}`;
    row.from = (stacked && reached.get(side)) || 0;
    reached.set(side, (row.to = row.from + row.value));
  }
  const positions = d3.range(labels.length);
  const domain = span(ends);
  const decimals = Math.max(0, Math.min(3 - Math.floor(Math.log10(d3.max(domain, Math.abs))), 5));
  const figure = (value) => (value === null ? "" : d3.format(`,.${decimals}f`)(value));
  const figures = lanes > 1 ? [] : positions.map((at) => figure(stacked ? totals[at] : series[0][1][at]));
  const marginRight = 14 + 7 * d3.max([1, ...figures.map((text) => text.length)]);
  const svg = Plot.plot({
    width, height: 44 + tops.at(-1), marginLeft, marginRight, marginTop: 4, marginBottom: 40, style: STYLE,
    x: { domain, label: unit, labelAnchor: "center", labelOffset: 36, labelArrow: false, grid: true, ticks: chooseTicks(domain, width - marginLeft - marginRight) },
    y: { domain: [tops.at(-1), 0], axis: null },
    color: { type: "identity" },
    marks: [
      Plot.text(positions, { className: "labels", y: middle, text: (at) => lines[at].join("\n"), frameAnchor: "left", textAnchor: "end", dx: -8 }),
      Plot.rect(rows, {
        className: "bars", x1: "from", x2: "to", y1: (row) => edge(row, 0), y2: (row) => edge(row, 1),
        fill: (row) => colours?.get(row.name) ?? (row.value < 0 ? FALL : RISE),
      }),
      Plot.ruleX([0]),
      Plot.ruleY(d3.range(low.length), { y: middle, x1: low, x2: high, strokeWidth: 1.5, marker: "tick" }),
      stacked ? Plot.dot(positions, { y: middle, x: totals, symbol: "diamond", r: 4, fill: "black", stroke: "white" }) : null,
      Plot.text(figures, { y: (_, at) => middle(at), text: (text) => text, frameAnchor: "right", textAnchor: "end", dx: marginRight - 2 }),
    ],
  });
  const [x, y] = [svg.scale("x").apply, svg.scale("y").apply];
  const spots = d3.groups(d3.sort(rows, (row) => row.at), (row) => row.at).map(([at, own]) => own.map((row) => (
    { tip: row.tip, x: d3.sort([x(row.from), x(row.to)]), y: [y(edge(row, 0)), y(edge(row, 1))], band: [y(tops[at]), y(tops[at + 1])] }
  )));
  return { svg, spots, along: 1 };
}

function LineChart(chart, width) {
  const { labels, unit, colours } = chart;
  const rows = rowsOf(chart);
  const every = Math.ceil((labels.length * 80) / width);
  const vertical = d3.scaleLinear().domain(span(rows.map((row) => row.value))).nice(6);
  const tickFormat = vertical.tickFormat(6);
  const point = { x: "at", y: "value" };
  const colour = (row) => colours?.get(row.name) ?? SERIES[0];
  const svg = Plot.plot({
    width, height: 280, marginRight: 26, marginTop: 28, style: STYLE,
    marginLeft: Math.max(30, 16 + 7.5 * d3.max(vertical.ticks(6), (tick) => tickFormat(tick).length)),
    x: { ticks: d3.range(0, labels.length, every), tickFormat: (at) => labels[at], label: null },
    y: { domain: vertical.domain(), label: unit, labelArrow: false, grid: true, ticks: vertical.ticks(6), tickFormat },
    color: { type: "identity" },
    marks: [
      Plot.ruleY([0]),
      Plot.line(rows, { ...point, className: "lines", z: "name", stroke: colour, strokeWidth: 2 }),
      labels.length <= 30 ? Plot.dot(rows, { ...point, fill: colour, r: 2.2 }) : null,
    ],
  });
  const [x, y] = [svg.scale("x").apply, svg.scale("y").apply];
  const twice = (value) => [value, value];
  const spots = d3.groups(rows.filter((row) => row.value !== null), (row) => row.at).map(([at, own]) => own.map((row) => (
    { tip: row.tip, x: twice(x(at)), y: twice(y(row.value)), band: twice(x(at)) }
  )));
  return { svg, spots, along: 0 };
}

// The pointer picks a row by its band alone, and only then the nearest spot in it.
function exploreChart(element, { svg, spots, along }, name, tooltip) {
  const beyond = ([low, high], value) => Math.max(0, low - value, value - high);
  const show = (spot, at) => tooltip.show(spot.tip, pointIn(element, svg, at ?? [d3.mean(spot.x), spot.y[0]]));
  let [row, item] = [-1, 0];
  nameDrawing(svg, name).on("pointermove pointerdown", (event) => {
    const at = d3.pointer(event, svg);
    const own = d3.least(spots, ([{ band }]) => beyond(band, at[along]));
    if (!own || (along && beyond(own[0].band, at[1]))) return tooltip.hide();
    show(d3.least(own, ({ x, y }) => beyond(x, at[0]) + (along ? 100 : 1) * beyond(y, at[1])), along ? at : null);
  }).on("pointerleave blur", (event) => event.pointerType === "touch" || tooltip.hide()).on("keydown", (event) => {
    const steps = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] }[event.key];
    if (event.key === "Escape") tooltip.hide();
    if (!steps || !spots.length) return;
    event.preventDefault();
    row = Math.max(0, Math.min(row + steps[along], spots.length - 1));
    item = (item + steps[1 - along] + spots[row].length) % spots[row].length;
    show(spots[row][item]);
  });
}

// Gives the function that draws it at some width. A name in the legend shows that series alone.
function mountChart(element, chart) {
  const figure = d3.select(element);
  const names = chart.series.map(([name]) => name);
  const colours = names.length > 1 ? chooseColours(names) : null;
  const legend = colours && figure.append("div").attr("class", "series").attr("role", "group").attr("aria-label", "Show one series alone")
    .selectAll("button").data(names).join("button").attr("type", "button").attr("title", "Show this alone, or all again")
    .on("click", (_, name) => { alone = alone === name ? null : name; draw(element.clientWidth); });
  legend?.append("i").style("background", (name) => colours.get(name));
  legend?.append("span").text((name) => name);
  const canvas = figure.append("div").attr("class", "canvas").node();
  const tooltip = addTooltip(element);
  const visible = () => chart.series.filter(([name]) => alone === null || name === alone);
  let alone = null;

  function draw(width) {
    const drawn = { BarChart, LineChart }[chart.kind]({ ...chart, colours, series: visible(), stacked: chart.stacked && alone === null }, width);
    legend?.attr("aria-pressed", (name) => name === alone).classed("off", (name) => alone !== null && name !== alone);
    canvas.replaceChildren(drawn.svg);
    tooltip.hide();
    exploreChart(element, drawn, chart.title, tooltip);
  }

  const columns = () => [...visible(), ...(chart.low?.length ? [["Low", chart.low], ["High", chart.high]] : [])];
  addSaving(element, {
    title: () => chart.title,
    rows: () => [["", ...columns().map(([name]) => `${name} (${chart.unit})`)], ...chart.labels.map((label, at) => [label, ...columns().map(([, values]) => values[at])])],
    drawing: () => ({ svg: canvas.firstChild, legend: colours ? visible().map(([name]) => [name, colours.get(name)]) : [] }),
  });
  return draw;
}

// Draws a figure, and again whenever its width changes.
function keepDrawn(element, draw) {
  let drawnAt = 0;
  const refresh = () => {
    if (element.clientWidth && element.clientWidth !== drawnAt) draw((drawnAt = element.clientWidth));
  };
  refresh();
  new ResizeObserver(() => requestAnimationFrame(refresh)).observe(element);
}
