// Brings the page to life. A figure that cannot be drawn says so, and harms no other.

function mountOrSay(element, mount) {
  try {
    mount(element);
  } catch (error) {
    d3.select(element).append("p").attr("class", "note").text(`This could not be drawn: ${error}`);
    console.error(error);
  }
}

function mountFigure(element) {
  const figure = DATA.figures[element.dataset.figure];
  keepDrawn(element, figure.kind === "RegionMap" ? mountMap(element, figure, DATA.places[figure.axis]) : mountChart(element, figure));
}

for (const element of document.querySelectorAll("figure.table")) mountOrSay(element, mountTable);
for (const element of document.querySelectorAll("[data-figure]")) mountOrSay(element, mountFigure);
if (placesElement) mountOrSay(placesElement, mountPlaces);

// A link to a section must not take the reader's choices out of the address.
d3.selectAll("header a").on("click", (event) => {
  event.preventDefault();
  d3.select(event.currentTarget.hash).attr("tabindex", -1).node().focus({ preventScroll: true });
  document.activeElement.scrollIntoView();
});
