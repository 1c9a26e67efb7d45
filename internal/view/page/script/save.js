/**
 * Saves a static figure, which page.go gave its numbers.
 * @param {HTMLElement} figure
 * @param {string} format
 */
async function saveFigure(figure, format) {
  const picture = figure.querySelector("svg");
  if (format === "csv") {
    saveTable(figure.id, /** @type {Cell[][]} */ (await unpack(figure.dataset.csv ?? "")));
  } else if (picture) {
    savePicture(figure.id, format, /** @type {SVGSVGElement} */ (picture.cloneNode(true)));
  }
}

/**
 * @param {string} name
 * @param {string} format
 * @param {SVGSVGElement} picture Not in the page.
 */
function savePicture(name, format, picture) {
  if (format === "svg") {
    download(`${name}.svg`, new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" }));
    return;
  }
  // It must be laid out to be measured, and away from the page's colours and fonts.
  const stage = html("div", { style: "all: initial; position: fixed; visibility: hidden" });
  stage.attachShadow({ mode: "closed" }).append(picture);
  document.body.append(stage);
  try {
    download(`${name}.pdf`, new Blob([pdfOf(picture)], { type: "application/pdf" }));
  } finally {
    stage.remove();
  }
}

/**
 * @param {string} name
 * @param {Cell[][]} rows
 */
function saveTable(name, rows) {
  download(`${name}.csv`, new Blob(rows.map((row) => `${row.map(csvCell).join(",")}\n`), { type: "text/csv" }));
}

/**
 * Writes a cell as trace.csv has it. Text that a spreadsheet would run as a formula gets a leading apostrophe.
 * @param {Cell} cell
 */
function csvCell(cell) {
  if (typeof cell !== "string") return cell[0].replace("NaN", "").replace("Infinity", "+Inf");
  const safe = /^[' ]*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[,;"\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/**
 * @param {string} name
 * @param {Blob} content
 */
function download(name, content) {
  const address = URL.createObjectURL(content);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
