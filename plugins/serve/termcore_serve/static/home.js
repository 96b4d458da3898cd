import { all, follow, takeUploads } from "./common.js";

for (const item of all("[data-job]")) follow(item.dataset.job, ({ task }) => { item.querySelector(".state").textContent = task ? "Running" : "Waiting"; });
takeUploads((name) => name.endsWith(".toml") && location.reload());

const results = document.getElementById("results");
const compare = results?.querySelector("button");
if (compare) {
  const status = compare.nextElementSibling;
  const count = () => {
    compare.disabled = all(":checked", results).length !== 2;
    status.textContent = compare.disabled ? "Tick two runs." : "";
  };
  results.addEventListener("change", count);
  results.addEventListener("submit", () => { status.textContent = "Reading both runs\u2026"; });
  addEventListener("pageshow", count);
}
