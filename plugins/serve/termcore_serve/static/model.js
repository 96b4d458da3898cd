// Choosing a scenario's closure, variables and elements by their meanings, which its model supplies.

import { all, ask, make } from "./common.js";
import { offerMatches } from "./search.js";

const AXES = {
  REG: "Regions", IND: "Industries", COM: "Goods", ORG: "From regions", PRD: "Made in regions", SRC: "Domestic or imported",
  USR: "Users", FINDEM: "Final users", MAR: "Trade and transport services", OCC: "Occupations", HOU: "Households", MACRO: "Results", CTY: "Countries",
};
const nameIn = (text) => text.trim().replace(/.* \((\w+)\)$/, "$1").toLowerCase();
const quoted = (label) => (/[,|[\]@=]/.test(label) ? `"${label}"` : label);

export function followModel(form) {
  const status = document.getElementById("model");
  const { closure } = form.elements;
  let model = null, asked = "";
  const findVariable = (text) => model?.variables.find(({ names }) => names.some((name) => name.toLowerCase() === nameIn(text)));
  const wordVariable = ({ meaning, names }) => `${meaning} (${names[0]})`;
  const isFixed = (variable) => variable.fixed_in.includes(closure.value);

  function listVariables() {
    const options = (model?.variables ?? []).map((variable) => (
      { title: variable.meaning, note: `${variable.names[0]}, ${isFixed(variable) ? "fixed" : "a result"}`, words: variable.names.join(" "), variable }
    ));
    return options.sort((a, b) => isFixed(b.variable) - isFixed(a.variable));
  }

  // One box for each axis. The text that is sent, such as "Farms, IA|NE", lies hidden behind them.
  function showAxes(field, variable) {
    const input = field.querySelector("input[name]");
    const chosen = input.value.trim() ? input.value.split(",").map((part) => part.split("|").map((name) => name.trim()).filter((name) => name !== "*")) : [];
    const fits = variable && !/["']/.test(input.value) && [0, variable.axes.length].includes(chosen.length);
    all(".axis", field).forEach((axis) => axis.remove());
    field.classList.toggle("by-axis", Boolean(fits));
    for (const [at, axis] of fits ? variable.axes.entries() : []) {
      const { labels, titles, codes, groups } = model.sets[axis];
      const options = [
        ...labels.map((label, k) => ({ title: titles[k] || label, note: label, words: codes[k] })),
        ...Object.keys(groups).filter((group) => groups[group].length > 1).map((group) => ({ title: group, note: `${groups[group].length} together`, group })),
      ];
      const box = make("input", { type: "text", id: `${input.id}-${at}`, autocomplete: "off" });
      const chips = make("div", { class: "chips" });
      const own = (chosen[at] ??= []);
      const update = (changed) => {
        box.value = "";
        box.placeholder = own.length ? "Add another" : "All. Type to choose some";
        chips.replaceChildren(...own.map((name, k) => {
          const title = options.find((option) => [option.note, option.words].includes(name))?.title ?? name;
          const chip = make("button", { type: "button", "aria-label": `Remove ${title}` }, `${title} \u00d7`);
          chip.addEventListener("click", () => { own.splice(k, 1); update(true); box.focus(); box.dispatchEvent(new Event("change", { bubbles: true })); });
          return chip;
        }));
        if (changed) input.value = chosen.map((names) => names.join("|") || "*").join(", ");
      };
      const add = (name) => { own.push(quoted(name)); update(true); };
      field.append(make("div", { class: "axis" }, make("label", { for: box.id }, AXES[axis] ?? axis), box, chips));
      offerMatches(box, () => options, (option) => add(option.group ?? option.note));
      box.addEventListener("change", () => box.value.trim() && add(box.value.trim())); // or it would pass for "all"
      update(false);
    }
  }

  function showVariable(field) {
    const input = field.querySelector("input");
    const variable = findVariable(input.value);
    const isShock = input.name.startsWith("shocks");
    const role = variable && (isFixed(variable) ? "This closure fixes it." : `The model works this out${isShock ? "; to set it, add a swap" : ""}.`);
    if (variable) input.value = wordVariable(variable);
    field.dataset.shown = input.value;
    field.querySelector(".help").textContent = variable ? `In ${variable.unit}. ${role}` : "Type a few words, such as output, exports, tax or government.";
    showAxes(field.nextElementSibling, variable);
  }

  function showClosure() {
    document.getElementById("closure-help").textContent = model?.closures[closure.value] ?? "";
    all(".field.variable", form).forEach(showVariable);
  }

  async function refresh() {
    const sent = new FormData(form);
    const settings = all("[data-table] [name]", form).map((input) => input.name);
    const wanted = JSON.stringify(["database", "plugins", "more", ...settings].map((name) => sent.getAll(name)));
    // What is filled in stays in sight, since it is still sent.
    for (const table of all("[data-table]", form)) {
      table.hidden = !sent.getAll("plugins").includes(table.dataset.table) && all("[name]", table).every((input) => !sent.get(input.name));
    }
    form.classList.toggle("undated", !sent.getAll("plugins").includes("dynamics") && all("[data-key=periods] input", form).every((input) => !input.value));
    if (wanted === asked) return;
    asked = wanted;
    Object.assign(status, { className: "notice", textContent: "Opening the database, to list what can be changed. The first time can take a minute\u2026" });
    const answer = await ask("/model", {}, { method: "POST", body: new URLSearchParams(sent) }).catch((error) => error);
    if (wanted !== asked) return;
    model = answer instanceof Error ? null : answer;
    Object.assign(status, model || form.querySelector("[data-table] .fault") ? { className: "help", textContent: "" } : { className: "alert", textContent: answer.message });
    const names = new Set([...Object.keys(model?.closures ?? {}), closure.value]);
    const title = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("-", " ");
    if (model) closure.replaceChildren(...[...names].map((name) => new Option(title(name), name, false, name === closure.value)));
    showClosure();
  }

  for (const field of all(".field.variable", form)) {
    const input = field.querySelector("input");
    let last = nameIn(input.value);
    offerMatches(input, listVariables, ({ variable }) => { input.value = wordVariable(variable); });
    input.addEventListener("change", () => {
      const [before, after] = [last, input.value].map((text) => findVariable(text)?.axes.join());
      if (before !== undefined && after !== undefined && before !== after) field.nextElementSibling.querySelector("input[name]").value = "";
      if (after !== undefined) last = input.value;
      if (field.dataset.shown !== input.value) showVariable(field); // or leaving the box would remove the next one
    });
  }
  closure.addEventListener("change", showClosure);
  form.addEventListener("change", refresh);
  refresh();
}
