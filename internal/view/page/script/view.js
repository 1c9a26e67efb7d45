// A view's numbers, and the command and the table that give them to others.

/**
 * @param {ChartData} data
 * @param {PackedView} packed
 * @returns {View}
 */
function unpackView(data, packed) {
  /** @param {[number, number] | undefined} columns */
  const pointsOf = (columns) => {
    if (!columns) return [];
    const [xs, ys] = columns.map((i) => numbersOf(data.columns[i]));
    return xs.map((x, i) => ({ x, y: ys[i] }));
  };
  const series = packed.series.map((s) => ({
    ...s,
    style: data.styles[s.style],
    points: pointsOf(s.points),
    low: pointsOf(s.low),
    high: pointsOf(s.high),
    marks: pointsOf(s.marks),
    crosses: pointsOf(s.crosses),
    rings: pointsOf(s.rings),
  }));
  return { ...packed, series };
}

/**
 * Reads a column of columns.go, in which + begins the difference from the number before.
 * @param {string} column
 */
function numbersOf(column) {
  let value = 0;
  return column.split(" ").map((word) => {
    value = Number(word) + (word.startsWith("+") ? value : 0);
    return value;
  });
}

/**
 * Returns the low and the high end of the interval at a point, or nothing if it has none.
 * @param {Series} series
 * @param {Point} point
 */
function intervalAt(series, point) {
  const i = series.low.findIndex((p) => p.x === point.x);
  return i < 0 ? [] : [series.low[i].y, series.high[i].y];
}

/**
 * @param {View} view
 * @param {Series} series
 * @param {Point} point
 */
function describePoint(view, series, point) {
  const interval = intervalAt(series, point).map((end) => valueText(view.y, end));
  return [
    `${view.x.label}: ${view.categories?.[point.x] ?? valueText({ ...view.x, floor: 0 }, point.x)}`,
    `${view.y.label}: ${valueText(view.y, point.y)}${interval.length > 0 ? ` [${interval.join(", ")}]` : ""}`,
  ];
}

/**
 * Returns the points within the range of x that the reader has chosen.
 * @param {View} view
 * @param {Zoom} zoom
 * @returns {Cell[][]}
 */
function tableOf(view, zoom) {
  const [from, to] = zoom.x ?? [-Infinity, Infinity];
  const banded = view.series.some((s) => s.low.length > 0);
  /** @type {(value: number) => Cell} */
  const cell = (value) => [String(value)];
  const rows = view.series.flatMap((s) => s.points.filter((p) => from <= p.x && p.x <= to).map((p) => {
    const [low = NaN, high = NaN] = intervalAt(s, p);
    return [s.label, view.categories?.[p.x] ?? cell(p.x), cell(p.y), ...(banded ? [cell(low), cell(high)] : [])];
  }));
  return [["series", view.x.label, view.y.label, ...(banded ? ["low", "high"] : [])], ...rows];
}

/**
 * Returns the command that draws a view for a paper, or "" if there is none. Its introduction says
 * what the command cannot leave out.
 * @param {View} view With only the series that are shown.
 * @param {Zoom} zoom
 * @param {Series[]} hidden
 */
function commandOf(view, zoom, hidden) {
  if (!view.flags || view.series.length === 0) return { introduction: "", command: "" };
  const kept = new Set(hidden.length > 0 ? view.series.flatMap(flagsThatKeep) : []);
  const words = [...["sim", "report", folder(), ...view.flags].map(quoted), ...kept];
  const differences = [];
  if (hidden.some((s) => flagsThatKeep(s).every((flag) => kept.has(flag)))) differences.push("with some of the hidden curves");
  if (view.intervals) {
    if (zoom.x || zoom.y) differences.push("without the zoom");
  } else {
    if (zoom.x) words.push("--x-range", zoom.x.map(tickText).join(":"));
    if (zoom.y) words.push("--y-range", zoom.y.map(tickText).join(":"));
    if (view.x.log) words.push("--log-x");
  }
  const introduction = differences.length > 0 ? `For a paper, but ${differences.join(" and ")}: ` : "For a paper: ";
  return { introduction, command: words.join(" ") };
}

/**
 * Returns each flag with its value, as a shell must be given them.
 * @param {Series} series
 */
function flagsThatKeep(series) {
  const words = series.keep ?? [];
  const flags = [];
  for (let i = 0; i < words.length; i += 2) flags.push(`${words[i]} ${quoted(words[i + 1])}`);
  return flags;
}

/** Returns the folder of the run or the sweep, as far as the page can tell. */
function folder() {
  const served = document.getElementById("live")?.dataset.folder;
  if (served) return served;
  if (location.protocol !== "file:" || !location.pathname.endsWith("/report.html")) return "DIR";
  try {
    return decodeURIComponent(location.pathname).slice(0, -"/report.html".length).replace(/^\/([A-Za-z]:)/, "$1");
  } catch {
    return "DIR"; // its name is not UTF-8
  }
}

/**
 * Returns a word as a POSIX shell must be given it.
 * @param {string} word
 */
function quoted(word) {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
