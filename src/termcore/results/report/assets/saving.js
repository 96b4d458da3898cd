// Taking a figure or a table out of the page: as a picture with its title and legend, or as data.

const MARGIN = 16;

function download(title, ending, blob) {
  const name = wordsOf(title).join("-").slice(0, 80) || "figure";
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: `${name}.${ending}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// A spreadsheet would run a text that starts like a formula.
const guarded = (rows) => rows.map((row) => row.map((cell) => (typeof cell === "string" && /^\s*[=+\-@]/.test(cell) ? `'${cell}` : cell)));

// Unlike navigator.clipboard, this also works in a frame, and on a page that was not served securely.
function copyRows(rows) {
  const table = d3.create("table");
  table.selectAll("tr").data(guarded(rows)).join("tr").selectAll("td").data((row) => row).join("td").text((cell) => cell);
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/plain", d3.tsvFormatRows(guarded(rows)));
    event.clipboardData.setData("text/html", table.node().outerHTML);
    event.preventDefault();
  }, { once: true });
  if (!document.execCommand("copy")) throw new Error("not copied");
}

// `legend` is a drawing, or pairs of a name and a colour.
function composePicture(title, { svg, legend = [] }) {
  const { width, height } = svg.viewBox.baseVal;
  const picture = d3.create("svg").attr("font-family", STYLE.fontFamily).attr("font-size", 12).attr("color", "#1c2430");
  picture.append("rect").attr("width", "100%").attr("height", "100%").attr("fill", "white");
  const write = (text, x, y) => picture.append("text").attr("x", x).attr("y", y).attr("fill", "currentColor").text(text);
  const place = (drawing, y) => picture.append("g").attr("transform", `translate(${MARGIN},${y})`).append(() => drawing.cloneNode(true));
  let y = MARGIN - 4;
  for (const line of wrapped(title, width * 0.75)) write(line, MARGIN, (y += 19)).attr("font-size", 15).attr("font-weight", 600);
  if (title !== document.title) for (const line of wrapped(document.title, width)) write(line, MARGIN, (y += 17)).attr("fill", "#586374");
  if (Array.isArray(legend)) {
    let x = Infinity;
    for (const [name, colour] of legend) {
      const room = 30 + CHARACTER * name.length;
      if (x + room > width + MARGIN) [x, y] = [MARGIN, y + 20];
      picture.append("rect").attr("x", x).attr("y", y - 10).attr("width", 11).attr("height", 11).attr("fill", colour);
      write(name, x + 16, y);
      x += room;
    }
  } else {
    place(legend, y + 8);
    y += 8 + legend.viewBox.baseVal.height;
  }
  place(svg, y + 10).attr("tabindex", null).attr("aria-label", title);
  const size = [width + 2 * MARGIN, y + 10 + height + MARGIN];
  picture.attr("width", size[0]).attr("height", size[1]).attr("viewBox", [0, 0, ...size]);
  return new XMLSerializer().serializeToString(picture.node());
}

// At twice the size, to stay sharp on a slide.
async function rasterise(picture) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(picture)}` });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// `title`, `rows` and any `drawing` are functions, since the reader's choices change them.
function addSaving(element, { title, rows, drawing }) {
  const bar = d3.select(element).append("div").attr("class", "saving").attr("role", "group").attr("aria-label", `Save or copy ${title()}`);
  const picture = () => composePicture(title(), drawing());
  const actions = {
    ...(drawing && {
      "Save PNG": async () => download(title(), "png", await rasterise(picture())),
      "Save SVG": () => download(title(), "svg", new Blob([picture()], { type: "image/svg+xml" })),
      "Copy picture": () => navigator.clipboard.write([new ClipboardItem({ "image/png": rasterise(picture()) })]),
    }),
    "Save CSV": () => download(title(), "csv", new Blob([`\ufeff${d3.csvFormatRows(guarded(rows()))}\n`], { type: "text/csv" })),
    [drawing ? "Copy data" : "Copy table"]: () => copyRows(rows()),
  };
  for (const [label, action] of Object.entries(actions)) {
    addButton(bar, label, async () => {
      try {
        await action();
        status.text(label.startsWith("Copy") ? "Copied." : "");
      } catch {
        status.text("This browser does not allow that. Save a file instead.");
      }
    }).on("blur", () => status.text(""));
  }
  const status = bar.append("span").attr("role", "status");
}
