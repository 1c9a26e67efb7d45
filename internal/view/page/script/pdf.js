// A PDF of one of our pictures, which hold only paths of lines and cubic curves, and single lines of text.
// Text is set in Times or Helvetica, which every reader has. A text with a letter that they lack becomes a stencil.

const pointsPerPixel = 0.75;

/** @param {SVGSVGElement} picture It must be laid out. */
function pdfOf(picture) {
  const box = picture.getBoundingClientRect();
  const [width, height] = [box.width * pointsPerPixel, box.height * pointsPerPixel];
  // From the window's pixels, with y downwards, to the page's points.
  const toPage = new DOMMatrix([pointsPerPixel, 0, 0, -pointsPerPixel, 0, height]).translate(-box.left, -box.top);
  const content = `1 j\n${[...picture.children].map((child) => pdfElement(child, toPage)).join("")}`;
  const font = (/** @type {string} */ name) => `<</Type/Font/Subtype/Type1/BaseFont/${name}/Encoding/WinAnsiEncoding>>`;
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${pdfNumbers(width, height)}]/Contents 4 0 R/Resources<</Font<</Serif 5 0 R/Sans 6 0 R>>/ExtGState<</Band<</ca 0.16>>>>>>>>`,
    `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    font("Times-Roman"),
    font("Helvetica"),
  ];
  let file = "%PDF-1.4\n"; // all in ASCII, so that a length is one in bytes
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, i) => {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  return `${file}${table}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
}

/** @param {...number} values */
function pdfNumbers(...values) {
  return values.map((value) => Number(value.toFixed(4))).join(" ");
}

/**
 * @param {Element} element
 * @param {DOMMatrix} toPage
 * @returns {string}
 */
function pdfElement(element, toPage) {
  if (!(element instanceof SVGGraphicsElement)) return "";
  const m = toPage.multiply(element.getScreenCTM() ?? undefined);
  const transform = `${pdfNumbers(m.a, m.b, m.c, m.d, m.e, m.f)} cm`;
  if (element instanceof SVGPathElement) return `q ${transform} ${pdfPath(element)} Q\n`;
  if (element instanceof SVGTextElement) return `q ${transform} ${pdfText(element)} Q\n`;
  let clip = "";
  if (element instanceof SVGSVGElement) {
    const { x, y, width, height } = element.viewBox.baseVal;
    const corner = m.transformPoint({ x, y });
    clip = `${pdfNumbers(corner.x, corner.y, width * m.a, height * m.d)} re W n\n`;
  }
  return `q ${clip}${[...element.children].map((child) => pdfElement(child, toPage)).join("")}Q\n`;
}

/** @param {string} text */
function numbersIn(text) {
  return (text.match(/-?[\d.]+(e[-+]?\d+)?/g) ?? []).map(Number);
}

/** @param {string} colour As rgb(r, g, b). */
function pdfColour(colour) {
  return pdfNumbers(...numbersIn(colour).slice(0, 3).map((part) => part / 255));
}

/** @param {SVGPathElement} path */
function pdfPath(path) {
  const steps = pdfSteps(path.getAttribute("d") ?? "");
  if (steps.length === 0) return "";
  const style = getComputedStyle(path);
  const [fills, strokes] = [style.fill !== "none", style.stroke !== "none"];
  return [
    fills ? `${pdfColour(style.fill)} rg` : "",
    Number(style.fillOpacity) < 1 ? "/Band gs" : "",
    strokes ? `${pdfColour(style.stroke)} RG ${pdfNumbers(...numbersIn(style.strokeWidth))} w [${pdfNumbers(...numbersIn(style.strokeDasharray))}] 0 d` : "",
    ...steps,
    fills && strokes ? "B" : fills ? "f" : "S",
  ].join("\n");
}

/** @param {string} data Of an SVG path. A command in lower case goes from the point before. */
function pdfSteps(data) {
  const steps = [];
  let at = [0, 0];
  let start = at;
  for (const [, command, rest] of data.matchAll(/([mlcz])([^mlcz]*)/gi)) {
    const operator = command.toLowerCase();
    const numbers = numbersIn(rest);
    const size = operator === "c" ? 6 : 2;
    for (let i = 0; i < numbers.length; i += size) {
      const from = command === operator ? at : [0, 0];
      const points = numbers.slice(i, i + size).map((value, k) => value + from[k % 2]);
      steps.push(`${pdfNumbers(...points)} ${operator}`);
      at = points.slice(-2);
    }
    if (operator === "m") start = at;
    if (operator === "z") {
      steps.push("h");
      at = start;
    }
  }
  return steps;
}

/** @param {SVGTextElement} element */
function pdfText(element) {
  const words = element.textContent ?? "";
  if (element.getNumberOfChars() === 0) return "";
  const style = getComputedStyle(element);
  const size = parseFloat(style.fontSize);
  const box = element.getBBox();
  const start = `${pdfColour(style.fill)} rg 1 0 0 -1 ${pdfNumbers(box.x, element.y.baseVal[0].value)} cm`;
  const latin = words.replaceAll("−", "\x96").replaceAll("…", "\x85"); // where WinAnsiEncoding has a dash and an ellipsis
  if (/[^ -~\x85\x96\xA0-\xFF]/.test(latin)) return `${start} ${pdfStencil(words, style.fontFamily, size, box.width)}`;
  const codes = [...latin].map((letter) => letter.charCodeAt(0).toString(16)).join("");
  return `${start} BT /${style.fontFamily.includes("Helvetica") ? "Sans" : "Serif"} ${pdfNumbers(size)} Tf <${codes}> Tj ET`;
}

/**
 * Draws a text as an image of one bit a dot, from the origin on its baseline.
 * @param {string} words
 * @param {string} family
 * @param {number} size
 * @param {number} width
 */
function pdfStencil(words, family, size, width) {
  const em = 96; // in dots
  const [columns, rows] = [8 * Math.ceil((width / size) * em / 8), 1.5 * em];
  const canvas = html("canvas", { width: columns, height: rows }).getContext("2d");
  if (!canvas || columns === 0) return "";
  canvas.font = `${em}px ${family}`;
  canvas.fillText(words, 0, 1.125 * em, columns);
  const { data } = canvas.getImageData(0, 0, columns, rows);
  let digits = "";
  for (let dot = 0; dot < columns * rows; dot += 4) {
    digits += [0, 1, 2, 3].reduce((digit, k) => 2 * digit + (data[4 * (dot + k) + 3] < 128 ? 1 : 0), 0).toString(16);
  }
  return `${pdfNumbers((columns / em) * size, 0, 0, 1.5 * size, 0, -0.375 * size)} cm BI /W ${columns} /H ${rows} /IM true /F /AHx ID ${digits}> EI`;
}
