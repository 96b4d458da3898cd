// What every part of the page uses: its data, numbers in words, search, memory and tooltips.

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const DATA = embedded("data");
const STYLE = { fontSize: "12px", fontFamily: "system-ui, sans-serif" };
const NOISE = 1e-6; // the solver's tolerance leaves about this much
const CHARACTER = 6.7; // pixels, on average, in a chart's text
const announce = d3.dispatch("place"); // with the axis and position of the place chosen

// The nested lists in a packed array, or those of its item `k` alone. What is no number is null.
function unpack(packed, k) {
  if (!packed.flat) {
    const text = atob(packed.bytes);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    packed.flat = new window[`${packed.type}Array`](bytes.buffer);
  }
  const read = ([length, ...inner], at) => {
    if (length !== undefined) return d3.range(length).map((own) => read(inner, at * length + own));
    return Number.isFinite(packed.flat[at]) ? +packed.flat[at].toPrecision(7) : null;
  };
  return k === undefined ? read(packed.shape, 0) : read(packed.shape.slice(1), k);
}

function shown(value) {
  if (value === null) return "absent";
  return Math.abs(value) < NOISE ? "0" : d3.format(Math.abs(value) < 1000 ? "+.4~r" : "+,.0f")(value);
}

function wrapped(text, width) {
  const lines = [];
  for (const word of String(text).split(" ")) {
    if (lines.length && (lines.at(-1).length + word.length + 1) * CHARACTER <= width) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

const addButton = (parent, text, action) => parent.append("button").attr("type", "button").text(text).on("click", action);

// Search. Each word typed must start some word of the name, the code, or a parent's name.

const wordsOf = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const searchText = (text) => ` ${wordsOf(text).join(" ")} `;
const KEYS = new Map();
for (const { names, keys } of Object.values(DATA.sets)) names.forEach((name, k) => KEYS.set(name, `${KEYS.get(name) ?? ""} ${keys[k]}`));
const textOfNames = (names) => ({
  own: searchText(names.join(" ")),
  all: searchText(names.map((name) => `${name} ${KEYS.get(name) ?? ""}`).join(" ")),
});

// Positions among `texts`. "Cedar County, Iowa" is that county, not those around Cedar Rapids; and
// where there are no counties it is Iowa.
function search(query, texts) {
  const matching = (words, kind) => (k) => words.every((word) => texts[k][kind].includes(` ${word}`));
  const found = d3.range(texts.length).filter(matching(wordsOf(query), "all"));
  const [name, ...parents] = query.split(",");
  if (!wordsOf(parents.join()).length) return found;
  const named = found.filter(matching(wordsOf(name), "own"));
  return [named, found].find((own) => own.length) ?? search(parents.join(), texts);
}

// A box that offers places as one types. `options` have a `name`; `choose` gets the one chosen.
function addFinder(parent, label, options, choose) {
  const id = `finder-${document.querySelectorAll(".finder").length}`;
  const box = parent.append("div").attr("class", "finder");
  const input = box.append("input").attr("type", "search").attr("placeholder", label).attr("aria-label", label)
    .attr("role", "combobox").attr("aria-controls", id).attr("aria-expanded", false).attr("aria-autocomplete", "list").attr("autocomplete", "off");
  const list = box.append("ul").attr("id", id).attr("role", "listbox").attr("aria-label", label).property("hidden", true);
  const message = box.append("p").attr("class", "note").attr("role", "status");
  let texts, offered = [], active = 0;

  function offer(found) {
    offered = found;
    list.property("hidden", !found.length).selectAll("li").data(found).join("li")
      .attr("role", "option").attr("id", (_, k) => `${id}-${k}`).attr("aria-selected", (_, k) => k === active)
      .text((option) => option.name).on("pointerdown", (event) => event.preventDefault()).on("click", (_, option) => take(option));
    input.attr("aria-expanded", found.length > 0).attr("aria-activedescendant", found.length ? `${id}-${active}` : null);
  }

  function take(option) {
    input.property("value", option.name);
    message.text("");
    offer([]);
    choose(option);
  }

  input.on("input", ({ target: { value } }) => {
    texts ??= options.map((option) => textOfNames([option.name]));
    const typed = searchText(value);
    const remoteness = ({ name, label: own }) => {
      if ([name, own].some((text) => searchText(text) === typed)) return 0;
      return searchText(name).startsWith(typed.trimEnd()) ? 1 : 2;
    };
    const found = typed.trim() ? d3.sort(search(value, texts).map((k) => options[k]), remoteness) : [];
    active = 0;
    offer(found.slice(0, 8));
    message.text(typed.trim() && !found.length ? `No place matches \u201c${value}\u201d.` : "");
  }).on("blur", () => offer([])).on("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!offered.length) return;
    if (step) active = (active + step + offered.length) % offered.length;
    else if (event.key === "Enter") return take(offered[active]);
    else if (event.key !== "Escape") return;
    event.preventDefault();
    offer(step ? offered : []);
  });
}

const optionsOf = (axis) => DATA.sets[axis].names.map((name, k) => ({ axis, k, name, label: DATA.sets[axis].labels[k] }));

// The reader's choices are kept in the address, so that a reload or a link restores them.

const recall = (key) => new URLSearchParams(location.hash.slice(1)).get(key);

function remember(key, value) {
  const kept = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
  kept.set(key, value);
  if (location.protocol !== "about:") history.replaceState(null, "", `#${kept}`); // a notebook's frame has no address
}

// Screen readers speak it as it changes.
function addTooltip(element) {
  const node = d3.select(element).append("div").attr("class", "tooltip").attr("role", "status").node();
  return {
    hide: () => node.replaceChildren(),
    show(text, [x, y]) {
      node.textContent = text;
      node.style.left = `${Math.max(0, Math.min(x - node.offsetWidth / 2, element.clientWidth - node.offsetWidth))}px`;
      node.style.top = `${y - node.offsetHeight - 12}px`;
    },
  };
}

// A point of a drawing, measured from the corner of the figure.
function pointIn(element, svg, [x, y]) {
  const [inner, outer] = [svg.getBoundingClientRect(), element.getBoundingClientRect()];
  const scale = inner.width / svg.viewBox.baseVal.width;
  return [inner.left - outer.left + scale * x, inner.top - outer.top + scale * y];
}

// One picture to a screen reader, which the arrow keys explore.
function nameDrawing(svg, name) {
  d3.select(svg).selectAll("[aria-label]").attr("aria-label", null);
  return d3.select(svg).attr("role", "img").attr("tabindex", 0).attr("aria-label", `${name}. The arrow keys read out its values.`);
}
