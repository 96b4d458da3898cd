// Making elements, asking the server, and adding a file to the project.

export const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];

// Texts among the children always stay text.
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const OUT_OF_REACH = "termcore is not answering. Start it again with termcore serve; nothing here is lost.";

export async function ask(path, query = {}, options = {}) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, options).catch(() => Promise.reject(new Error(OUT_OF_REACH)));
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// Calls back with each report of a run's progress, or with an error, and reloads the page at its end.
export async function follow(name, listen = () => {}) {
  const progress = await ask("/progress", { name }).catch((error) => ({ active: true, task: error.message }));
  if (!progress.active) return location.reload();
  listen(progress);
  setTimeout(() => follow(name, listen), 500);
}

export function takeUploads(added) {
  const input = document.getElementById("upload");
  input.addEventListener("change", async () => {
    const [file] = input.files;
    const status = input.nextElementSibling;
    if (!file) return;
    const say = (text, className = "") => Object.assign(status, { textContent: text, className });
    try {
      if (file.size > 100e6) throw new Error(`${file.name} is more than 100 MB. Copy it into the project folder instead.`);
      say(`Adding ${file.name}\u2026`);
      const headers = { "X-Token": document.querySelector("meta[name=token]").content };
      const { name } = await ask("/upload", { name: file.name }, { method: "POST", body: file, headers });
      say(`Added. Refer to it as ${name}`);
      added(name);
    } catch (error) {
      say(error.message, "fault");
    }
    input.value = "";
  });
}
