import { follow } from "./common.js";

follow(document.querySelector("[data-job]").dataset.job, ({ task, fraction, began }) => {
  const [bar, words] = [document.querySelector("progress"), document.getElementById("task")];
  if (task && task !== words.textContent) words.textContent = task;
  document.getElementById("elapsed").textContent = began ? `${Math.max(0, Math.round(Date.now() / 1000 - began))} s` : "";
  if (fraction) bar.value = fraction;
  else bar.removeAttribute("value");
});
