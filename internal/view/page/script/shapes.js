// The pieces of which a Plot is made. Lengths are pixels.

/** @param {Point[]} points */
function polyline(points) {
  return points.map((p, i) => `${i === 0 ? "M" : "L"}${p.x.toFixed(1)},${p.y.toFixed(1)}`).join("");
}

/** @type {(x0: number, y0: number, x1: number, y1: number) => string} */
const segment = (x0, y0, x1, y1) => polyline([{ x: x0, y: y0 }, { x: x1, y: y1 }]);

/** @type {(left: number, top: number, right: number, bottom: number) => string} */
const outline = (left, top, right, bottom) => `${polyline([{ x: left, y: top }, { x: right, y: top }, { x: right, y: bottom }, { x: left, y: bottom }])}Z`;

/**
 * @param {Point} centre
 * @param {number[][]} corners With y upwards.
 * @param {number} scale
 */
function polygon(centre, corners, scale) {
  return `${polyline(corners.map(([x, y]) => ({ x: centre.x + scale * x, y: centre.y - scale * y })))}Z`;
}

/**
 * @param {string} path
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
function stroke(path, colour, width, dashes = []) {
  return svg("path", { d: path, fill: "none", stroke: colour, "stroke-width": width, "stroke-dasharray": dashes.length > 0 && dashes.join(" ") });
}

/**
 * @param {Style} style
 * @param {string} path
 */
function styledLine(style, path) {
  return stroke(path, style.colour, lineWidth, style.dashes.map((length) => Number((length * lineWidth).toFixed(2))));
}

/**
 * @param {Style} style
 * @param {Point[]} places
 */
function markers(style, places) {
  const path = places.map((at) => polygon(at, style.marker, lineWidth)).join("");
  return svg("path", { d: path, fill: style.hollow ? "#FFFFFF" : style.colour, stroke: style.colour });
}

const swatchWidth = 34;

/**
 * Returns the short line that stands for a style in a legend.
 * @param {Style} style
 * @param {Point} start
 */
function swatch(style, { x, y }) {
  return [styledLine(style, segment(x, y, x + swatchWidth, y)), markers(style, [{ x: x + swatchWidth / 2, y }])];
}

/**
 * @param {string} words
 * @param {number} x
 * @param {number} y That of the baseline.
 * @param {"start" | "middle" | "end"} anchor
 */
function text(words, x, y, anchor) {
  return svg("text", { x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor }, words.replace(/\p{Cc}/gu, " "));
}

/** @type {(words: string, x: number, y: number) => SVGTextElement} */
const note = (words, x, y) => filled(text(words, x, y, "start"), { fill: noteGrey, "font-size": 11 }, []);

/** @type {CanvasRenderingContext2D | null} */
let ruler = null;

/** @param {string} words */
function textWidth(words) {
  if (!ruler) {
    ruler = /** @type {CanvasRenderingContext2D} */ (html("canvas", {}).getContext("2d"));
    ruler.font = `${textSize}px ${plotFont}`;
  }
  return ruler.measureText(words).width;
}

/**
 * Shortens a text to a width. It cuts the middle, since similar labels tend to differ at the end.
 * @param {string} words
 * @param {number} width
 */
function elided(words, width) {
  const letters = [...words];
  let shown = words;
  for (let keep = Math.min(letters.length >> 1, 100); keep > 0 && textWidth(shown) > width; keep--) {
    shown = `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  }
  return shown;
}
