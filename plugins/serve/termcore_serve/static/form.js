// A form: the fields that each kind of row shows, searches, and keeping what has been typed.

import { OUT_OF_REACH, all, ask, make, takeUploads } from "./common.js";
import { drawMap } from "./map.js";
import { followModel } from "./model.js";
import { offerMatches } from "./search.js";

const form = document.getElementById("form");
const command = form.dataset.form;
const asked = new Map();

function listOptions(key) {
  const toOptions = (rows) => rows.map(([note, title, words]) => ({ title, note, words }));
  if (!asked.has(key)) asked.set(key, ask("/options", { form: command, key }).then(toOptions, () => (asked.delete(key), [])));
  return asked.get(key);
}

for (const select of all("select.kind")) {
  const showFields = () => {
    for (const field of all("[data-kinds]", select.closest(".row"))) field.hidden = !JSON.parse(field.dataset.kinds).includes(select.value);
  };
  select.addEventListener("change", () => {
    showFields();
    // A box that only one kind has says that the row is of that kind.
    for (const box of all(":scope > .fields > .flag[data-kinds] input", select.closest(".row"))) box.checked = !box.closest("[hidden]");
  });
  showFields();
}

for (const field of all(".field.search, .field.place")) {
  const input = field.querySelector("input");
  const options = () => listOptions(field.dataset.key);
  offerMatches(input, options, (option) => { input.value = option.title; });
  if (!field.matches(".place")) continue;
  const map = make("div", { class: "map", hidden: "" }, "Drawing the map\u2026");
  const button = make("button", { type: "button", "aria-expanded": false }, "Map");
  const toggle = () => button.setAttribute("aria-expanded", !(map.hidden = !map.hidden));
  button.addEventListener("click", async () => {
    toggle();
    if (map.querySelector("svg")) return;
    drawMap(map, await options(), (option) => {
      input.value = option.title;
      input.dispatchEvent(new Event("change", { bubbles: true }));
      toggle();
      input.focus();
    });
  });
  input.after(button);
  field.append(map);
}

if (command === "simulate") followModel(form);
takeUploads((name) => /\.(nc|har|toml)$/.test(name) && form.querySelector("select#database")?.add(new Option(name)));

// The server keeps a copy as one types, so a closed tab loses nothing.
let waiting = null;
function keep() {
  clearTimeout(waiting);
  waiting = null;
  const body = new URLSearchParams(new FormData(form));
  return ask("/form", { form: command }, { method: "POST", body, keepalive: body.toString().length < 60000 })
    .then(() => history.replaceState(null, "", `/form?form=${command}&draft=1`));
}
for (const event of ["input", "change"]) {
  form.addEventListener(event, () => {
    clearTimeout(waiting);
    waiting = setTimeout(() => keep().catch(() => {}), 400);
  });
}
addEventListener("pagehide", () => waiting && keep());

// It is sent only if the server is there, or the browser would leave the page for an error.
let sending = false;
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (sending) return;
  sending = true;
  try {
    await keep();
    form.append(make("input", { type: "hidden", name: "action", value: event.submitter.value, class: "sent" }));
    form.submit();
  } catch (error) {
    sending = false;
    document.getElementById("unsent").textContent = error.message || OUT_OF_REACH;
  }
});
addEventListener("pageshow", () => {
  sending = false;
  all(".sent").forEach((input) => input.remove());
});

// What is filled in or at fault is never folded away.
for (const details of all("details", form)) {
  details.open = Boolean(details.querySelector(".fault, :checked:not(option)")) || all("input[type=text], textarea", details).some((input) => input.value.trim());
}
const added = document.getElementById(form.dataset.focus);
if (added) history.replaceState(null, "", `/form?form=${command}&draft=1`);
(form.querySelector("[aria-invalid], .faulty") ?? document.querySelector(".alert[role=alert]") ?? added)?.focus();
