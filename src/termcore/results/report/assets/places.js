// The view of any one place: its main results, its industries, and why it gains or loses.

const placesElement = document.getElementById("places");

function revealPlaceView() {
  placesElement.scrollIntoView();
  placesElement.querySelector("h3").focus({ preventScroll: true });
}

function addChart(parent, chart) {
  const element = parent.append("figure").attr("class", chart.kind);
  element.append("figcaption").text(chart.title);
  return () => keepDrawn(element.node(), mountChart(element.node(), chart));
}

// Such as "Real GDP by industry: most of the fall comes from Farms (-0.83 points)."
function wordCause(title, parts) {
  const total = d3.sum(parts, ([, value]) => value);
  const ranked = d3.sort(parts.filter(([name]) => name), ([, value]) => -Math.sign(total) * value);
  const word = ([name, value]) => `${name} (${d3.format("+.2~r")(value)})`;
  const matters = ([, value]) => Math.abs(value) > 0.1 * Math.abs(total);
  const main = ranked.slice(0, 2).filter((part) => part[1] * total > 0 && matters(part));
  const against = ranked.slice(-1).filter((part) => part[1] * total < 0 && matters(part));
  if (Math.abs(total) < NOISE || !main.length) return "";
  return `${title}: the ${total < 0 ? "fall" : "rise"} of ${d3.format(".3~r")(Math.abs(total))}% comes most from ${main.map(word).join(" and ")}`
    + `${against.length ? `, and is partly offset by ${word(against[0])}` : ""}.`;
}

// Its row in the table of contributions by shock, where the report has one.
function findShockParts(name) {
  const figure = [...document.querySelectorAll("figure.table")].find((own) => own.firstElementChild.firstChild?.data === "Regions' real GDP, by shock");
  const row = figure?.rows.find((own) => own.cells[0].textContent === name);
  if (!row) return [];
  const groups = [...figure.querySelectorAll("th")].map((heading) => heading.textContent.replace(/^Due to /, "").replaceAll("_", " "));
  return [["Real GDP by shock", d3.sort([...row.cells].map((cell, at) => [groups[at], valueOf(cell) ?? 0]).slice(1, -1), ([, value]) => value)]];
}

// A place's rows, each after its name, lowest first in one column. That of all the others has no name.
function listRows({ positions, rows }, k, names, by) {
  const at = unpack(positions, k);
  const named = unpack(rows, k).map((row, place) => [names[at[place]], ...row]).filter((row) => row[1] !== null);
  return d3.sort(named, ([name]) => !name, (row) => row[by]);
}

function showPlace(parent, view, k) {
  const name = DATA.sets[view.axis].names[k];
  const when = view.when ? `, ${view.when}` : "";
  parent.text("").append("h3").attr("tabindex", -1).text(name + when);
  const figures = parent.append("dl").attr("class", "figures small").selectAll("div")
    .data(Object.entries(view.figures).map(([heading, values]) => [heading, unpack(values, k)])).join("div");
  figures.append("dt").text(([heading]) => heading);
  figures.append("dd").attr("class", "value").text(([heading, value]) => (heading === "Jobs" && Math.abs(value) > 10 ? d3.format("+,.0f")(value) : shown(value)));

  const causes = [
    ...Object.entries(view.causes).map(([title, parts]) => [title, listRows(parts, k, parts.names, 1)]),
    ...(view.axis === "REG" ? findShockParts(name) : []),
  ];
  const sentences = causes.map(([title, parts]) => wordCause(title, parts)).filter(Boolean);
  if (sentences.length) {
    parent.append("p").text("Why? Each of these splits adds up to the whole change, in percentage points.");
    parent.append("ul").selectAll("li").data(sentences).join("li").text((sentence) => sentence);
  }
  const charts = causes.map(([title, all]) => {
    const parts = all.filter(([, value]) => Math.abs(value) > Math.max(NOISE, 1e-4 * d3.max(all, ([, own]) => Math.abs(own))));
    const series = [["Contribution", parts.map(([, value]) => value)]];
    return parts.length && { kind: "BarChart", title: `${name}: ${title}${when}`, labels: parts.map(([own]) => own ?? "All others"), series, unit: "percentage points" };
  });
  const series = Object.entries(view.paths).map(([heading, values]) => [heading, unpack(values, k)]);
  if (series.length) charts.push({ kind: "LineChart", title: `${name} over time`, labels: DATA.periods, series, unit: "% from baseline" });
  for (const draw of charts.filter(Boolean).map((chart) => addChart(parent, chart))) draw(); // once all have their widths
  if (view.industries) {
    const rows = listRows(view.industries, k, DATA.sets.IND.names, 2).map((row) => (row[0] ? row : ["All other industries", null, ...row.slice(2)]));
    addTable(parent, `${name}: industries, from the largest loss to the largest gain${when}`, ["Industry", ...view.columns], rows);
  }
}

function mountPlaces() {
  const element = d3.select(placesElement);
  const options = DATA.views.flatMap((view) => optionsOf(view.axis));
  const choose = ({ axis, k }) => announce.call("place", null, axis, k);
  const controls = element.append("div").attr("class", "controls");
  addFinder(controls, "Find a place by name or code", options, choose);
  const parent = element.append("div").attr("class", "view-of-place");
  announce.on("place.view", (axis, k) => {
    const view = DATA.views.find((own) => own.axis === axis);
    if (!view) return;
    remember("place", DATA.sets[axis].labels[k]);
    showPlace(parent, view, k);
  });

  // It starts with the place asked for in the address, or else the region that moves most for its size.
  const [first] = DATA.views;
  const asked = options.find((option) => option.label === recall("place"));
  if (asked) choose(asked);
  else showPlace(parent, first, Math.max(0, d3.maxIndex(unpack(first.figures["Real GDP, %"]), Math.abs)));

  // A place's name in a table leads here.
  const byName = new Map(options.map((option) => [option.name, option]));
  for (const cell of document.querySelectorAll("section > .table td:first-child")) cell.classList.toggle("link", byName.has(cell.textContent));
  document.addEventListener("click", ({ target }) => {
    if (!target.matches("td.link")) return;
    choose(byName.get(target.textContent));
    revealPlaceView();
  });
}
