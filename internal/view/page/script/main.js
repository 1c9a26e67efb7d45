function start() {
  customElements.define("view-picker", ViewPicker);
  customElements.define("plot-chart", PlotChart);
  document.addEventListener("change", ({ target }) => {
    if (target instanceof HTMLSelectElement && target.dataset.switch) pick(target.dataset.switch, target.value);
  });
  document.addEventListener("click", (event) => {
    const link = targetOf(event, "a[data-switch]")?.dataset;
    if (link?.switch && link.option !== undefined) pick(link.switch, link.option);
    const figure = targetOf(event, "figure");
    const format = targetOf(event, "[data-save]")?.dataset.save;
    if (figure && format) saveFigure(figure, format);
  });
  const header = document.getElementById("live");
  if (header) new Follower(header);
}

// A browser that is too old for the script gets the page as it is with scripts off.
if ("DecompressionStream" in window && "groupBy" in Map) {
  document.documentElement.classList.add("scripted");
  document.addEventListener("DOMContentLoaded", start);
}
