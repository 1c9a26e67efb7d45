// A Plot is drawn black on white with paths and text alone, which is all that pdf.js reads.

const plotFont = "Helvetica, Arial, Liberation Sans, sans-serif";
const textSize = 12;
const noteGrey = "#555555";
/** A Style's lengths are for a line of width 1. */
const lineWidth = 1.6;
const stripHeight = 33;

class Plot {
  /**
   * @param {View} view With only the series to draw.
   * @param {Zoom} zoom
   * @param {number} width
   * @param {number} height
   */
  constructor(view, zoom, width, height) {
    const ranges = rangesOf(view, zoom);
    this.view = view;
    this.width = width;
    this.height = height;
    this.y = new Scale(view.y, ranges.y, [height - 40, view.title ? 24 : 8]);
    const left = 26 + Math.max(28, ...this.#yTicks().map((tick) => textWidth(tick.label)));
    this.x = new Scale(view.x, ranges.x, [left, width - 14]);
  }

  /**
   * Returns where a series' point is drawn. Error bars over categories stand side by side, and
   * what is infinite stands at the top.
   * @param {Series} series
   * @param {Point} point
   * @returns {Point}
   */
  place(series, point) {
    const { categories, intervals, series: all } = this.view;
    const at = { x: this.x.pixel(point.x), y: this.y.pixel(point.y) };
    const infinite = intervals && point.y === Infinity;
    if (categories || infinite) {
      const room = (0.8 * (this.x.pixels[1] - this.x.pixels[0])) / (categories?.length ?? 12);
      at.x += (all.indexOf(series) - (all.length - 1) / 2) * Math.min(room / all.length, 12);
    }
    if (infinite) at.y = this.y.pixels[1] + 24;
    return at;
  }

  /** @param {Point} at */
  contains(at) {
    return this.x.contains(at.x) && this.y.contains(at.y);
  }

  draw() {
    const [left, right] = this.x.pixels;
    const [bottom, top] = this.y.pixels;
    const { series, title, empty, intervals } = this.view;
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    const inside = svg("svg", { ...box, viewBox: Object.values(box).join(" ") }); // which clips what it holds
    inside.append(...this.#shading(), ...this.#grid());
    if (!intervals) inside.append(...series.filter((s) => s.low.length > 1).map((s) => this.#band(s)));
    inside.append(...this.#noisiestFirst().map((s) => this.#series(s)), ...this.#notes());
    if (series.every((s) => s.points.length === 0)) inside.append(text(empty, (left + right) / 2, (top + bottom) / 2, "middle"));

    const yLabel = text(elided(this.view.y.label, this.height - 8), 0, 0, "middle");
    yLabel.setAttribute("transform", `translate(13 ${(top + bottom) / 2}) rotate(-90)`);
    return svg("svg", { width: this.width, height: this.height, "font-family": plotFont, "font-size": textSize, "stroke-linejoin": "round" },
      inside,
      stroke(outline(left, top, right, bottom), "#000000", 0.7),
      ...this.#xTicks().map((tick) => text(tick.label, tick.pixel, bottom + 15, "middle")),
      ...this.#yTicks().map((tick) => text(tick.label, left - 5, tick.pixel + 4, "end")),
      text(elided(this.view.x.label, right - left), (left + right) / 2, bottom + 33, "middle"),
      text(elided(title, right - left), (left + right) / 2, 15, "middle"),
      yLabel);
  }

  #yTicks() {
    return this.y.ticks(32).filter((tick) => !hasStrip(this.view) || tick.pixel > this.y.pixels[1] + stripHeight);
  }

  #xTicks() {
    const { categories } = this.view;
    if (!categories) return this.x.ticks(64);
    const slot = this.x.pixel(1) - this.x.pixel(0);
    const stride = Math.ceil(Math.min(Math.max(...categories.map(textWidth)) + 8, 70) / slot);
    return categories.map((name, i) => ({ pixel: this.x.pixel(i), label: elided(name, stride * slot - 6) })).filter((_, i) => i % stride === 0);
  }

  #grid() {
    const [left, right] = this.x.pixels;
    const [bottom, top] = this.y.pixels;
    const upright = this.view.categories?.map((_, i) => this.x.pixel(i + 0.5)) ?? this.x.ticks(64).map((tick) => tick.pixel);
    const lines = [...upright.map((x) => segment(x, top, x, bottom)), ...this.#yTicks().map(({ pixel }) => segment(left, pixel, right, pixel))];
    return [stroke(lines.join(""), "#E0E0E0", 0.7)];
  }

  /** Returns each span's ends in pixels. On a log axis 0 is far to the left. */
  #spans() {
    const at = (/** @type {number} */ value) => (Number.isNaN(this.x.pixel(value)) ? -1 : this.x.pixel(value));
    return this.view.spans.map(({ from, to, label }) => ({ from: at(from), to: at(to), label }));
  }

  #shading() {
    const [bottom, top] = this.y.pixels;
    return this.#spans().map(({ from, to }) => svg("path", { class: "span", d: outline(from, top, to, bottom), fill: "#EDEDED", stroke: "#999999", "stroke-width": 0.6 }));
  }

  /** Returns the rules, and the labels of rules and spans. A span's label is left out if it would run into another. */
  #notes() {
    const [left, right] = this.x.pixels;
    const [bottom, top] = this.y.pixels;
    const { y: axis, series, beyond } = this.view;
    const rules = this.view.rules.filter((rule) => rule.y > axis.floor);
    if (axis.log && series.some((s) => s.points.some((p) => p.y <= axis.floor))) rules.push({ y: axis.floor, label: axis.floorLabel });
    const notes = [];
    for (const rule of rules) {
      const y = this.y.pixel(rule.y);
      const below = rule.y === axis.floor && y + 15 < bottom; // where no curve can cross its label
      if (this.y.contains(y)) notes.push(stroke(segment(left, y, right, y), noteGrey, 0.7, [3, 3]), note(rule.label, left + 6, below ? y + 13 : y - 4));
    }
    let free = left;
    for (const span of this.#spans().sort((a, b) => a.from - b.from)) {
      const start = Math.max(span.from, left) + 3;
      if (span.to < left || start < free || start + textWidth(span.label) > right) continue;
      notes.push(note(span.label, start, top + 12));
      free = start + textWidth(span.label);
    }
    if (hasStrip(this.view)) {
      notes.push(note(beyond, left + 6, top + 13), stroke(segment(left, top + stripHeight, right, top + stripHeight), noteGrey, 0.7));
    }
    return notes;
  }

  /** Orders the series by how far they travel up and down, so that a noisy one does not hide the others. */
  #noisiestFirst() {
    const travels = new Map(this.view.series.map((s) => {
      const line = this.#line(s, s.points);
      return [s, line.reduce((sum, p, i) => sum + Math.abs(p.y - (line[i - 1] ?? p).y), 0)];
    }));
    return this.view.series.toSorted((a, b) => (travels.get(b) ?? 0) - (travels.get(a) ?? 0));
  }

  /**
   * Returns the places of the points within the range of x, and of the next one on either side.
   * @param {Series} series
   * @param {Point[]} points
   */
  #line(series, points) {
    const [left, right] = this.x.pixels;
    const line = points.map((p) => this.place(series, p)).filter((p) => !Number.isNaN(p.x + p.y));
    return line.filter((p, i) => (line[i + 1] ?? p).x >= left && (line[i - 1] ?? p).x <= right);
  }

  /** @param {Series} s */
  #band(s) {
    const around = [...this.#line(s, s.low), ...this.#line(s, s.high).reverse()];
    return svg("path", { class: "band", d: polyline(around), fill: s.style.colour, "fill-opacity": 0.16 });
  }

  /** @param {Series} s */
  #series(s) {
    const { intervals, categories } = this.view;
    const places = (/** @type {Point[]} */ points) => this.#line(s, points).filter((p) => this.contains(p));
    const line = this.#line(s, intervals ? s.points.filter((p) => p.y < Infinity) : s.points);
    const details = [
      ...places(s.marks).map(({ x, y }) => segment(x, y - 8, x, y + 8)),
      ...places(s.crosses).map(({ x, y }) => segment(x - 4, y - 4, x + 4, y + 4) + segment(x - 4, y + 4, x + 4, y - 4)),
      ...places(s.rings).map((p) => polygon(p, Array.from({ length: 20 }, (_, k) => [Math.cos(k * Math.PI / 10), Math.sin(k * Math.PI / 10)]), 7)),
      intervals ? this.#errorBars(s) : this.#arrow(line),
    ];
    return svg("g", { class: "series", "data-label": s.label },
      styledLine(s.style, categories ? "" : polyline(line)),
      stroke(details.join(""), s.style.colour, 1.3),
      markers(s.style, intervals ? places(s.points) : this.#spacedOut(s, places(s.points))));
  }

  /**
   * Picks a few of a curve's places, and its end. Each series starts at a place of its own, so that
   * the markers of coinciding curves stay apart.
   * @param {Series} s
   * @param {Point[]} places
   */
  #spacedOut(s, places) {
    const spacing = (this.x.pixels[1] - this.x.pixels[0]) / 5;
    const shift = (spacing * this.view.series.indexOf(s)) / this.view.series.length;
    const stretch = (/** @type {Point} */ p) => Math.floor((p.x - shift) / spacing);
    const ends = s.points.slice(-1).some((last) => this.contains(this.place(s, last)));
    return places.filter((p, i) => (ends && i === places.length - 1) || (i > 0 && stretch(p) > stretch(places[i - 1])));
  }

  /** @param {Series} s */
  #errorBars(s) {
    return s.low.map((point, i) => {
      if (point.y === Infinity) return "";
      const low = this.place(s, point);
      const high = this.place(s, s.high[i]);
      if (!(high.y < low.y)) return "";
      const cap = (/** @type {number} */ y) => segment(low.x - 3, y, low.x + 3, y);
      return segment(low.x, low.y, low.x, high.y) + cap(low.y) + (s.high[i].y < Infinity ? cap(high.y) : "");
    }).join("");
  }

  /**
   * Returns an arrowhead where a curve leaves through the right or the top, and does not come back.
   * @param {Point[]} line
   */
  #arrow(line) {
    const last = line.findLastIndex((p) => this.contains(p));
    if (last < 0 || last === line.length - 1) return "";
    const [from, to] = [line[last], line[last + 1]];
    const [right, top] = [this.x.pixels[1], this.y.pixels[1]];
    const toRight = to.x > right ? (right - from.x) / (to.x - from.x) : Infinity;
    const toTop = to.y < top ? (top - from.y) / (to.y - from.y) : Infinity;
    const share = Math.min(toRight, toTop);
    if (share === Infinity) return "";
    const tip = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
    const wings = toRight < toTop ? [[-7, -4], [0, 0], [-7, 4]] : [[-4, 7], [0, 0], [4, 7]];
    return polyline(wings.map(([dx, dy]) => ({ x: tip.x + dx, y: tip.y + dy })));
  }

  /** Draws the plot with its legend underneath, as a file needs it. */
  drawWithLegend() {
    const figure = this.draw();
    const at = { x: this.x.pixels[0], y: this.height + 10 };
    for (const s of this.view.series) {
      const label = elided(s.label, this.width - this.x.pixels[0] - swatchWidth - 10);
      const width = swatchWidth + 4 + textWidth(label);
      if (at.x + width > this.width) {
        at.x = this.x.pixels[0];
        at.y += 16;
      }
      figure.append(...swatch(s.style, at), text(label, at.x + swatchWidth + 4, at.y + 4, "start"));
      at.x += width + 14;
    }
    const height = at.y + 12;
    figure.prepend(svg("path", { d: outline(0, 0, this.width, height), fill: "#FFFFFF" }));
    return filled(figure, { height, viewBox: `0 0 ${this.width} ${height}` }, []);
  }
}
