/**
 * A Viewer is the area in which a view is plotted. It follows the pointer, the finger and the keys, to
 * show values and to zoom.
 */
class Viewer {
  element = html("div", { class: "viewer", tabindex: 0, role: "application", "aria-roledescription": "chart" });
  /** @type {Zoom} */
  zoom = { x: null, y: null };
  /** @type {Plot | null} */
  plot = null;
  /**
   * The point whose values are shown. It is kept by label and x, so that it outlasts new data.
   * @type {{label: string, x: number} | null}
   */
  cursor = null;

  #picture = html("div", {});
  #selection = html("div", { class: "selection", hidden: true });
  #dot = html("div", { class: "dot", hidden: true });
  #tip = html("div", { class: "tip", role: "status" });
  /** @type {Point | null} */
  #dragStart = null;

  /**
   * @param {() => void} onZoom
   * @param {() => void} onCursor
   */
  constructor(onZoom, onCursor) {
    this.onZoom = onZoom;
    this.onCursor = onCursor;
    this.element.append(this.#picture, this.#selection, this.#dot, this.#tip);
    this.element.addEventListener("pointerdown", (event) => this.#press(event));
    this.element.addEventListener("pointermove", (event) => this.#move(event));
    this.element.addEventListener("pointerup", (event) => this.#release(event));
    this.element.addEventListener("pointercancel", () => this.#endDrag());
    this.element.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.#setCursor(null));
    this.element.addEventListener("dblclick", () => this.reset());
    this.element.addEventListener("keydown", (event) => this.#key(event));
  }

  /** @param {View} view With only the series to draw. */
  draw(view) {
    this.plot = new Plot(view, this.zoom, this.element.clientWidth, this.element.clientHeight);
    this.element.ariaLabel = `${view.y.label} against ${view.x.label}`;
    this.#picture.replaceChildren(this.plot.draw());
    this.#setCursor(this.cursor);
  }

  reset() {
    this.zoom = { x: null, y: null };
    this.onZoom();
  }

  /**
   * Zooms the x axis around the cursor, or around its middle. The y axis then fits what is shown.
   * @param {number} factor Above 1 to zoom in.
   */
  magnify(factor) {
    if (!this.plot || this.plot.view.categories) return;
    const { x, view } = this.plot;
    const centre = this.cursor ? x.clamp(x.pixel(this.cursor.x)) : (x.pixels[0] + x.pixels[1]) / 2;
    const [from, to] = x.pixels.map((end) => centre + (end - centre) / factor);
    const coversAll = view.series.every((s) => s.points.every((p) => !(x.pixel(p.x) < from || x.pixel(p.x) > to)));
    const fitsUnzoomed = xLimit(view) === Infinity && factor < 1 && coversAll;
    this.zoom = { x: fitsUnzoomed ? null : (x.between(from, to) ?? this.zoom.x), y: null };
    this.onZoom();
  }

  /** @param {PointerEvent} event */
  #placeOf(event) {
    const box = this.element.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0 || !event.isPrimary) return;
    this.#dragStart = this.#placeOf(event);
    this.element.setPointerCapture(event.pointerId);
    this.#pointAt(this.#dragStart);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const box = this.#dragged(event);
    this.#selection.hidden = !box;
    if (!box || !this.plot) {
      this.#pointAt(this.#placeOf(event));
      return;
    }
    const [left, right] = box.x ?? this.plot.x.pixels;
    const [bottom, top] = box.y ?? this.plot.y.pixels;
    this.#selection.style.cssText = `left:${left}px;top:${top}px;width:${right - left}px;height:${bottom - top}px`;
  }

  /** @param {PointerEvent} event */
  #release(event) {
    const box = this.#dragged(event);
    this.#endDrag();
    if (!box || !this.plot) return;
    this.zoom = {
      x: (box.x && this.plot.x.between(...box.x)) ?? this.zoom.x,
      y: box.y && this.plot.y.between(...box.y),
    };
    this.onZoom();
  }

  #endDrag() {
    this.#dragStart = null;
    this.#selection.hidden = true;
  }

  /**
   * Returns the pixels that a drag has selected on each axis along which it went far enough. A finger
   * selects only along x, since up and down it scrolls the page.
   * @param {PointerEvent} event
   * @returns {Zoom | null}
   */
  #dragged(event) {
    const least = 16;
    if (!this.#dragStart || !this.plot) return null;
    const { x, y, view } = this.plot;
    const ends = [this.#dragStart, this.#placeOf(event)];
    const [left, right] = ends.map((p) => x.clamp(p.x)).sort((a, b) => a - b);
    const [top, bottom] = ends.map((p) => y.clamp(p.y)).sort((a, b) => a - b);
    const wide = right - left >= least && !view.categories;
    const tall = bottom - top >= least && event.pointerType !== "touch";
    return wide || tall ? { x: wide ? [left, right] : null, y: tall ? [bottom, top] : null } : null;
  }

  /**
   * Puts the cursor on the nearest point that is shown.
   * @param {Point} at
   */
  #pointAt(at) {
    let nearest = null;
    let least = Infinity;
    for (const series of this.plot?.view.series ?? []) {
      for (const point of series.points) {
        const place = this.plot?.place(series, point);
        const distance = place && this.plot?.contains(place) ? Math.hypot(place.x - at.x, place.y - at.y) : Infinity;
        if (distance < least) {
          least = distance;
          nearest = { label: series.label, x: point.x };
        }
      }
    }
    this.#setCursor(nearest);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const stride = event.shiftKey ? 20 : 1;
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => this.#step(0, -stride),
      ArrowRight: () => this.#step(0, stride),
      ArrowUp: () => this.#step(-1, 0),
      ArrowDown: () => this.#step(1, 0),
      Home: () => this.#step(0, -Infinity),
      End: () => this.#step(0, Infinity),
      "+": () => this.magnify(2),
      "=": () => this.magnify(2),
      "-": () => this.magnify(0.5),
      0: () => this.reset(),
      Escape: () => this.#setCursor(null),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /**
   * Moves the cursor to another series, or along its own. The range of x follows it.
   * @param {number} bySeries
   * @param {number} byPoints
   */
  #step(bySeries, byPoints) {
    if (!this.plot) return;
    const { x, view } = this.plot;
    const placed = (/** @type {Series} */ s) => s.points.filter((p, i) => !Number.isNaN(x.pixel(p.x)) && p.x !== s.points[i + 1]?.x);
    const all = view.series.filter((s) => placed(s).length > 0);
    const present = all.findIndex((s) => s.label === this.cursor?.label);
    const series = all.at(present < 0 ? 0 : (present + bySeries) % all.length);
    if (!series) return;
    const points = placed(series);
    const from = this.cursor?.x;
    const here = from === undefined ? points.findIndex((p) => x.contains(x.pixel(p.x))) : points.findLastIndex((p) => p.x <= from);
    const point = points[Math.min(Math.max(here + byPoints, 0), points.length - 1)];
    this.#setCursor({ label: series.label, x: point.x });
    if (!x.contains(x.pixel(point.x))) {
      const half = (x.range[1] - x.range[0]) / 2;
      const centre = coordinateOf(view.x, point.x);
      const moved = new Scale(view.x, [centre - half, centre + half], x.pixels);
      this.zoom = { x: moved.between(...x.pixels), y: null };
      this.onZoom();
    }
  }

  /** @param {{label: string, x: number} | null} cursor */
  #setCursor(cursor) {
    const series = this.plot?.view.series.find((s) => s.label === cursor?.label);
    const point = cursor && series?.points.findLast((p) => p.x <= cursor.x);
    this.cursor = point ? cursor : null;
    this.#dot.hidden = true;
    if (this.plot && series && point) {
      const { x, y, view, width, height } = this.plot;
      const place = this.plot.place(series, point);
      const [left, top] = [x.clamp(place.x), y.clamp(place.y)];
      mergeChildren(this.#tip, html("div", {}, html("strong", {}, series.label), ...describePoint(view, series, point).map((line) => html("div", {}, line))));
      const tipLeft = Math.max(0, Math.min(left + 12, width - this.#tip.offsetWidth));
      const tipTop = top > height / 2 ? top - 14 - this.#tip.offsetHeight : top + 14;
      this.#tip.style.translate = `${tipLeft}px ${tipTop}px`;
      this.#dot.style.translate = `${left}px ${top}px`;
      this.#dot.hidden = !this.plot.contains(place);
    } else {
      this.#tip.replaceChildren();
    }
    this.onCursor();
  }
}
