// The drawing of a map: outlines or dots, labels, zoom, and moving among places by keyboard.

const DIRECTIONS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };

// Every element of class "place" has its place's position as its datum.
function drawOutlines({ shapes, backdrop, borders, projection }, width) {
  const crowded = shapes.length > 600;
  const drawn = d3.range(shapes.length).filter((k) => shapes[k]);
  const options = { width, projection, style: STYLE };
  const natural = Plot.plot({ ...options, marks: [] }).getAttribute("height");
  const svg = d3.select(Plot.plot({
    ...options,
    height: Math.max(200, Math.min(540, natural)),
    marks: [
      Plot.geo(backdrop, { fill: "#e6e8eb", clip: "frame" }),
      Plot.geo(drawn.map((k) => shapes[k]), { className: "places", fill: ABSENT, stroke: "#59616d", strokeWidth: 0.5, strokeOpacity: crowded ? 0.2 : 1 }),
      Plot.geo(borders, { className: "borders", stroke: "#59616d", strokeWidth: 0.5, clip: "frame", pointerEvents: "none" }),
    ],
  }));
  const marks = svg.selectChildren("g").nodes();
  svg.append("g").attr("class", "view").node().append(...marks);
  svg.selectAll("path").attr("vector-effect", "non-scaling-stroke");
  svg.selectAll(".places path").classed("place", true).datum((at) => drawn[at]);
  return svg;
}

// The middle of a ring or a crescent lies in a neighbour. This point is well inside it.
function findInside(rings, holds, xs, ys) {
  const [across, down] = [xs, ys].map((ends) => d3.quantize(d3.interpolate(...ends), 12));
  const edge = rings.flat();
  return d3.greatest(d3.cross(across, down).filter(holds), ([x, y]) => d3.min(edge, (own) => Math.hypot(own[0] - x, own[1] - y)));
}

// Where each place is drawn. Its centre is that of its largest piece, not of its islands.
function measurePlaces(svg) {
  const boxes = [];
  svg.selectAll("path.place").each(function (k) {
    const rings = (this.getAttribute("d") ?? "").split("M").slice(1)
      .map((ring) => ring.split(/[mZ]/)[0].split("L").map((pair) => pair.split(",").map(Number)));
    if (!rings.length) return;
    const ring = d3.greatest(rings, (own) => Math.abs(d3.polygonArea(own)));
    const [xs, ys] = [0, 1].map((axis) => d3.extent(ring, (pair) => pair[axis]));
    const holds = (at) => rings.filter((own) => d3.polygonContains(own, at)).length % 2 === 1;
    const middle = d3.polygonArea(ring) ? d3.polygonCentroid(ring) : ring[0];
    const centre = holds(middle) ? middle : findInside(rings, holds, xs, ys) ?? middle;
    boxes[k] = { k, holds, centre, width: xs[1] - xs[0], height: ys[1] - ys[0] };
  });
  return boxes;
}

// `point(k, at)` is told which place the reader is at, and `choose(k)` which was clicked.
function mountOutlines(canvas, geography, names, { point, choose }) {
  const isPoint = (k) => geography.shapes[k].type === "Point";
  let svg, boxes, dotted, size, zoom, radius, marked = null, current = null;
  let focus = { k: 1, x: 0.5, y: 0.5 }; // the zoom, in a form that outlasts a change of width

  // A name is written where it fits, beside a dot, and for the chosen place, unless it hides another.
  function label() {
    const transform = d3.zoomTransform(svg.node());
    const dots = dotted.size > 60 ? [] : [...dotted].filter(isPoint).map((k) => transform.apply(boxes[k].centre));
    const taken = dots.map(([x, y]) => ({ x, y, half: radius }));
    const candidates = d3.sort(boxes.filter(Boolean), (box) => box.k !== marked, (box) => -box.width);
    const labels = candidates.flatMap(({ k, holds, centre, width, height }) => {
      const text = names[k].replace(/( County| Parish)?, [A-Z]{2}$/, "");
      const half = (text.length * CHARACTER * 0.88) / 2;
      const beside = dotted.has(k) && (isPoint(k) || transform.k > 1);
      const fits = width * transform.k > 2 * half + 4 && height * transform.k > 14
        && d3.range(-0.75, 0.8, 0.25).every((along) => holds([centre[0] + (along * half) / transform.k, centre[1]]));
      if (!(fits || beside || k === marked)) return [];
      const [x, y] = transform.apply(centre);
      const shifts = dotted.has(k) ? [[half + radius + 3, 0], [-half - radius - 3, 0], [0, -radius - 10], [0, radius + 10]] : [[0, 0]];
      const free = shifts.map(([dx, dy]) => ({ text, half, x: x + dx, y: y + dy, k })).find((own) =>
        own.x > half && own.x < size[0] - half && own.y > 6 && own.y < size[1] - 6
        && taken.every((other) => Math.abs(other.y - own.y) > 12 || Math.abs(other.x - own.x) > other.half + half + 2));
      if (free) taken.push(free);
      return free ?? [];
    });
    svg.select(".names").selectAll("text").data(labels).join("text").text((own) => own.text)
      .attr("x", (own) => own.x).attr("y", (own) => own.y + 4).attr("font-weight", (own) => (own.k === marked ? 700 : null));
    svg.selectAll("circle.place").attr("r", (k) => (isPoint(k) ? radius : 3) / transform.k);
  }

  function mark(k) {
    marked = k;
    if (!svg) return;
    svg.select(".marked").attr("d", k === null || dotted.has(k) ? null : svg.selectAll("path.place").filter((own) => own === k).node()?.getAttribute("d"));
    svg.selectAll("circle.place").attr("stroke-width", (own) => (own === k ? 2.5 : null));
    label();
  }

  function visit(k) {
    current = k;
    const [x, y] = d3.zoomTransform(svg.node()).apply(boxes[k].centre);
    if (x < 0 || y < 0 || x > size[0] || y > size[1]) svg.call(zoom.translateTo, ...boxes[k].centre);
    point(k, d3.zoomTransform(svg.node()).apply(boxes[k].centre));
  }

  function step(event) {
    const direction = DIRECTIONS[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") point(null);
    else if (event.key === "Enter" && current !== null) choose(current);
    else if (factor) svg.call(zoom.scaleBy, factor);
    else if (!direction) return;
    event.preventDefault();
    if (!direction) return;
    const from = boxes[current]?.centre ?? [size[0] / 2, size[1] / 2];
    const remoteness = ({ centre: [x, y] }) => {
      const [dx, dy] = [x - from[0], y - from[1]];
      const ahead = dx * direction[0] + dy * direction[1];
      if (current === null) return Math.hypot(dx, dy);
      return ahead > 0 ? ahead + 2.5 * Math.abs(dx * direction[1] + dy * direction[0]) : NaN;
    };
    const next = d3.least(boxes.filter(Boolean), remoteness);
    if (next) visit(next.k);
  }

  // The wheel and one finger scroll the page, until the reader has chosen to zoom in.
  function makeZoomable() {
    zoom = d3.zoom().scaleExtent([1, 64]).extent([[0, 0], size]).translateExtent([[0, 0], size]).clickDistance(4)
      .filter((event) => {
        if (event.type === "wheel") return event.ctrlKey;
        return event.type === "dblclick" || event.touches?.length > 1 || d3.zoomTransform(svg.node()).k > 1;
      })
      .on("zoom", ({ transform }) => {
        const [x, y] = transform.invert([size[0] / 2, size[1] / 2]);
        focus = { k: transform.k, x: x / size[0], y: y / size[1] };
        svg.select(".view").attr("transform", transform);
        point(null);
        label();
      });
    const { k, x, y } = focus;
    svg.call(zoom).call(zoom.transform, d3.zoomIdentity.translate(size[0] * (0.5 - k * x), size[1] * (0.5 - k * y)).scale(k));
    const buttons = d3.select(canvas).append("div").attr("class", "zoom");
    for (const [sign, name, factor] of [["+", "Zoom in", 2], ["\u2212", "Zoom out", 0.5]]) {
      addButton(buttons, sign, () => svg.call(zoom.scaleBy, factor)).attr("aria-label", name);
    }
  }

  function draw(width) {
    svg = drawOutlines(geography, width);
    canvas.replaceChildren(svg.node());
    size = [width, svg.node().viewBox.baseVal.height];
    radius = Math.max(2.5, Math.min(9, width / 10 / Math.sqrt(names.length)));
    boxes = measurePlaces(svg);
    const isSmall = ({ width: across, height }) => names.length <= 200 && Math.max(across, height) < 4 + width / 400;
    dotted = new Set(boxes.filter((box) => isPoint(box.k) || isSmall(box)).map((box) => box.k));
    svg.selectAll("path.place").filter(isPoint).attr("visibility", "hidden");
    svg.select(".view").append("g").attr("stroke", "#1c2430").attr("stroke-width", 0.7).selectAll("circle").data(dotted).join("circle").attr("class", "place")
      .attr("cx", (k) => boxes[k].centre[0]).attr("cy", (k) => boxes[k].centre[1]).attr("vector-effect", "non-scaling-stroke");
    svg.select(".view").append("path").attr("class", "marked").attr("fill", "none").attr("stroke", "black").attr("stroke-width", 2.5)
      .attr("vector-effect", "non-scaling-stroke").attr("pointer-events", "none");
    svg.append("g").attr("class", "names").attr("pointer-events", "none").attr("font-size", 10.5).attr("fill", "#1c2430")
      .attr("stroke", "white").attr("stroke-width", 2.5).attr("stroke-opacity", 0.85).attr("stroke-linejoin", "round").attr("paint-order", "stroke");
    svg.selectAll(".place").on("pointermove pointerdown", (event, k) => point(k, d3.pointer(event, svg.node())))
      .on("pointerleave", (event) => event.pointerType === "touch" || point(null))
      .on("click", (_, k) => choose((current = k)));
    svg.on("keydown", step);
    makeZoomable();
    mark(marked);
  }

  // Zooms in on a place that is too small to make out.
  function reveal(k) {
    if (!boxes[k]) return;
    const across = Math.max(boxes[k].width, boxes[k].height);
    svg.call(zoom.scaleTo, across ? Math.max(1, Math.min(12, 45 / across)) : 1).call(zoom.translateTo, ...boxes[k].centre);
    visit(k);
  }

  return { draw, mark, reveal };
}
