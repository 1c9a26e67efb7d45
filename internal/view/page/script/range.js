// The ranges of a view's axes follow the rules of the static figures, in figure/lines.go.

/**
 * Returns the ranges in coordinates.
 * @param {View} view
 * @param {Zoom} zoom
 * @returns {{x: Interval, y: Interval}}
 */
function rangesOf(view, zoom) {
  const [from, to] = zoom.x ?? [-Infinity, xLimit(view)];
  const within = (/** @type {Point} */ p) => from <= p.x && p.x <= to;
  const x = new Extent(view.x);
  const y = new Extent(view.y);
  for (const s of view.series.filter((s) => !s.runaway)) {
    // On a log axis, the upper edge of a band in which one run diverged would flatten the rest.
    const lists = view.y.log && !view.intervals ? [s.points, s.low] : [s.points, s.low, s.high];
    for (const p of lists.flat().filter(within)) {
      x.include(p.x);
      y.include(p.y);
    }
    if (s.points.some((p) => p.x > to)) x.include(to);
  }
  // A curve that runs away does not raise the top, unless all do.
  const ceiling = y.low > y.high ? Infinity : y.high + 0.15 * Math.max(y.high - y.low, 1);
  for (const s of view.series.filter((s) => s.runaway)) {
    let wasBelow = true;
    for (const p of s.points.filter(within)) {
      const height = coordinateOf(view.y, p.y);
      y.cover(Math.min(height, ceiling));
      if (wasBelow || height < ceiling) x.include(p.x);
      wasBelow = height < ceiling;
    }
  }
  if (view.y.log && y.low <= Math.log10(view.y.floor)) y.cover(y.low - 0.05 * Math.max(y.high - y.low, 1)); // room for the floor's label
  if (hasStrip(view)) y.cover(y.high + 0.2 * (y.high - y.low || 1));
  return { x: view.categories ? [-0.5, view.categories.length - 0.5] : x.range(zoom.x), y: y.range(zoom.y) };
}

/**
 * Reports whether the top of the plot is a strip for infinite values.
 * @param {View} view
 */
function hasStrip(view) {
  return view.intervals && view.series.some((s) => s.crosses.length > 0 || s.points.some((p) => p.y === Infinity));
}

/**
 * If a curve is over four times as long as the median one, the axis stops early.
 * @param {View} view
 */
function xLimit(view) {
  const curves = view.series.filter((s) => s.points.length > 1 && !s.runaway);
  const ends = curves.map((s) => s.points[s.points.length - 1].x).filter((end) => end > 0).sort((a, b) => a - b);
  const median = ends[(ends.length - 1) >> 1];
  const long = ends.findIndex((end) => end > 4 * median);
  return view.x.log || view.intervals || long < 0 ? Infinity : Math.max(ends[long - 1], 2 * median);
}

/** The coordinates that an axis must cover. */
class Extent {
  low = Infinity;
  high = -Infinity;

  /** @param {Axis} axis */
  constructor(axis) {
    this.axis = axis;
  }

  /** @param {number} value */
  include(value) {
    this.cover(coordinateOf(this.axis, value));
  }

  /** @param {number} coordinate */
  cover(coordinate) {
    if (!Number.isFinite(coordinate)) return;
    this.low = Math.min(this.low, coordinate);
    this.high = Math.max(this.high, coordinate);
  }

  /**
   * @param {Interval | null} chosen In the axis's own units.
   * @returns {Interval}
   */
  range(chosen) {
    if (chosen) return this.axis.log ? [Math.log10(chosen[0]), Math.log10(chosen[1])] : chosen;
    if (this.low > this.high || (!this.axis.log && !this.axis.loose)) this.cover(0);
    if (this.high - this.low <= 1e-9 * Math.abs(this.high)) {
      return this.axis.log ? [this.low - 0.5, this.high + 0.5] : [this.low - 0.03, this.high + Math.max(1, Math.abs(this.high))];
    }
    const margin = 0.03 * (this.high - this.low);
    return [this.low - margin, this.high + margin];
  }
}
