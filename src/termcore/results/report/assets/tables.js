// Sorting, filtering, narrow screens and print. The tables are in the page, so they read without scripts.

const LONG = 25; // rows
const MOST_PRINTED = 80;
const MOST_SHOWN = 200; // until more are asked for, as in page.css: thousands take seconds to lay out
const collator = new Intl.Collator(undefined, { numeric: true });
const valueOf = (cell) => {
  if (!("value" in cell.dataset)) return cell.textContent;
  return cell.dataset.value === "" ? null : +cell.dataset.value;
};

function sortBy(rows, heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const keyed = rows.map((row) => ({ row, key: valueOf(row.cells[heading.cellIndex]) }));
  const compare = heading.classList.contains("number") ? (a, b) => a - b : collator.compare;
  keyed.sort((a, b) => (a.key === null) - (b.key === null) || direction * compare(a.key, b.key));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  return keyed.map(({ row }) => row);
}

// A table wider than the screen shows as many whole columns as fit, so that no number is cut.
// Gives the function that fits them again.
function pageColumns(figure, table) {
  const headings = [...table.tHead.rows[0].cells];
  const pager = d3.select(figure).insert("div", ".scroller").attr("class", "pager");
  const where = pager.append("span").attr("role", "status");
  let pages = [], page = 0;

  function hideAllBut(columns) {
    const hidden = d3.range(1, headings.length).map((k) => !columns.includes(k));
    for (const row of [table.tHead.rows[0], ...figure.rows]) hidden.forEach((off, k) => row.cells[k + 1].classList.toggle("aside", off));
  }

  function turn(by) {
    page = (page + by + pages.length) % pages.length;
    hideAllBut(pages[page]);
    where.text(`Columns, page ${page + 1} of ${pages.length}`);
  }

  addButton(pager, "\u2039", () => turn(-1)).attr("aria-label", "Earlier columns");
  addButton(pager, "\u203a", () => turn(1)).attr("aria-label", "Further columns");
  function fit(width) {
    if (pages.length > 1) hideAllBut(d3.range(headings.length));
    table.style.width = "min-content";
    const widths = headings.map((heading) => heading.offsetWidth);
    table.style.width = "";
    const room = width - widths[0] - 16; // a scroll bar may take some
    pages = [[]];
    for (let k = 1; k < widths.length; k++) {
      if (pages.at(-1).length && d3.sum([...pages.at(-1), k], (own) => widths[own]) > room) pages.push([]);
      pages.at(-1).push(k);
    }
    pager.property("hidden", pages.length === 1);
    if (pages.length > 1) turn(0);
  }

  keepDrawn(figure, fit);
  return () => fit(figure.clientWidth);
}

// On paper a very long table keeps the rows that move most, and says so.
function chooseRowsToPrint(table, rows, all) {
  const numbers = [...table.tHead.rows[0].cells].filter((heading) => heading.classList.contains("number"));
  const heading = numbers.find((own) => own.hasAttribute("aria-sort")) ?? numbers[0];
  const cut = !all && heading && rows.length > MOST_PRINTED;
  const ranked = cut ? d3.sort(rows, (row) => -Math.abs(valueOf(row.cells[heading.cellIndex]))) : rows;
  ranked.forEach((row, k) => row.classList.toggle("unprinted", Boolean(cut) && k >= MOST_PRINTED));
  return cut ? `Printed are the ${MOST_PRINTED} of ${rows.length.toLocaleString("en")} rows in which \u201c${heading.textContent}\u201d is furthest from zero.` : "";
}

function mountTable(figure) {
  const table = figure.querySelector("table");
  const caption = figure.querySelector("figcaption");
  const rows = (figure.rows = [...table.tBodies[0].rows]);
  const visible = () => [...table.tBodies[0].rows];
  let refreshPrint = () => {}, sorted = rows, found = null;
  const more = addButton(d3.select(figure).append("p").attr("class", "onward"), "", () => { table.classList.add("whole"); arrange(); });

  function offerMore() {
    const count = table.tBodies[0].rows.length;
    more.text(`Show all ${count.toLocaleString("en")} rows, not just the first ${MOST_SHOWN}`).property("hidden", count <= MOST_SHOWN || table.matches(".whole"));
  }

  function arrange() {
    table.tBodies[0].replaceChildren(...sorted.filter((row) => found?.has(row) ?? true));
    offerMore();
    refreshPrint();
    fitColumns();
  }

  for (const heading of table.tHead.rows[0].cells) {
    const text = heading.textContent;
    addButton(d3.select(heading).text("").attr("data-text", text).on("click", () => { sorted = sortBy(sorted, heading); arrange(); }), text, null);
  }
  if (rows.length >= LONG) {
    const tools = d3.select(figure).classed("long", true).insert("div", ".scroller").attr("class", "controls");
    const filtered = d3.select(caption).append("span").attr("role", "status");
    const printed = d3.select(figure).insert("p", ".scroller").attr("class", "note printed");
    let texts, all = false;
    refreshPrint = () => printed.text(chooseRowsToPrint(table, visible(), all));
    tools.append("input").attr("type", "search").attr("placeholder", "Filter by name or code").attr("aria-label", `Filter the rows of ${caption.textContent}`)
      .on("input", ({ target: { value } }) => {
        texts ??= rows.map((row) => textOfNames([...row.cells].map(valueOf).filter((own) => typeof own === "string")));
        found = new Set(search(value, texts).map((k) => rows[k]));
        const count = found.size ? `only the ${found.size.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows that match` : "no row matches";
        filtered.text(value.trim() ? `: ${count} \u201c${value.trim()}\u201d` : "");
        arrange();
      });
    if (rows.length > MOST_PRINTED) {
      const choice = tools.append("label");
      choice.append("input").attr("type", "checkbox").on("change", ({ target }) => { all = target.checked; refreshPrint(); });
      choice.append("span").text("Print every row");
    }
    refreshPrint();
  }
  d3.select(table.parentNode).attr("tabindex", rows.length >= LONG ? 0 : null);
  offerMore();
  const fitColumns = pageColumns(figure, table);
  addSaving(figure, { title: () => caption.textContent, rows: () => [table.tHead.rows[0], ...visible()].map((row) => [...row.cells].map(valueOf)) });
}

// A table like those that the page comes with. Every column but the first holds numbers.
function addTable(parent, title, headings, rows) {
  const figure = parent.append("figure").attr("class", "table");
  figure.append("figcaption").text(title);
  const table = figure.append("div").attr("class", "scroller").append("table");
  table.append("thead").append("tr").selectAll("th").data(headings).join("th").attr("scope", "col")
    .attr("class", (_, k) => (k ? "number" : "text")).text((heading) => heading);
  const formats = headings.map((heading, k) => {
    const digits = Math.floor(Math.log10(d3.max(rows, (row) => Math.abs(row[k])) || 1));
    return d3.format(`,.${heading === "Jobs" && digits > 0 ? 0 : Math.max(0, Math.min(3 - digits, 6))}f`);
  });
  table.append("tbody").selectAll("tr").data(rows).join("tr").selectAll("td").data((row) => row).join("td")
    .attr("data-value", (cell, k) => (k ? cell ?? "" : null)).text((cell, k) => (k && cell !== null ? formats[k](cell).replace("\u2212", "-") : cell));
  mountTable(figure.node());
}
