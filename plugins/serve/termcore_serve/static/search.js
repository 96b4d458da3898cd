// A text box that offers matches as one types. An option has a `title`, and perhaps a `note` and `words`.

import { make } from "./common.js";

const MOST = 30;
const plain = (text) => ` ${text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim()} `;

// Each word typed must start one of the option's. Those with the words in their titles come first.
function findMatches(options, typed) {
  const words = plain(typed).split(" ").filter(Boolean);
  const has = (text) => words.every((word) => text.includes(` ${word}`));
  const matches = options.filter((option) => has((option.text ??= plain(`${option.title} ${option.note ?? ""} ${option.words ?? ""}`))));
  const [whole, start] = [plain(typed), plain(typed.split(",")[0]).trimEnd()];
  const rank = ({ title, note = "" }) => {
    if ([title, note].some((text) => plain(text) === whole)) return 0;
    return plain(title).startsWith(start) ? 1 : 3 - has(plain(title));
  };
  return words.length ? matches.map((option) => [rank(option), option]).sort(([a], [b]) => a - b).map(([, option]) => option) : matches;
}

// `listOptions` may give a promise.
export function offerMatches(input, listOptions, choose) {
  const list = make("ul", { id: `${input.id}-matches`, role: "listbox", "aria-label": "Matches", hidden: "", tabindex: -1 });
  const box = make("div", { class: "searching" });
  input.replaceWith(box);
  box.append(input, list);
  const attributes = { role: "combobox", "aria-controls": list.id, "aria-expanded": false, "aria-autocomplete": "list" };
  for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
  let offered = [], active = 0;

  function show(options) {
    offered = options;
    list.hidden = !options.length;
    list.replaceChildren(...options.map((option, k) => {
      const item = make("li", { id: `${list.id}-${k}`, role: "option", "aria-selected": k === active }, option.title, make("small", {}, option.note ?? ""));
      item.addEventListener("click", () => take(option));
      return item;
    }));
    input.setAttribute("aria-expanded", !list.hidden);
    if (list.hidden) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function take(option) {
    show([]);
    choose(option);
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }

  async function search(typed) {
    const options = await listOptions();
    active = 0;
    if (document.activeElement === input) show(findMatches(options, typed()).slice(0, MOST));
  }

  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("input", () => search(() => input.value));
  input.addEventListener("click", () => input.value || search(() => input.value));
  input.addEventListener("blur", () => show([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && offered.length) show(offered, (active = (active + step + offered.length) % offered.length));
    else if (step) search(() => input.value);
    else if (event.key === "Enter" && offered.length) take(offered[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
}
