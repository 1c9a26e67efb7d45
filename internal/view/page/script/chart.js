/**
 * The chart: its switches, a Viewer, the legend, the buttons, and the command for a paper.
 * @extends {SwitchedElement<ChartData>}
 */
class PlotChart extends SwitchedElement {
  /**
   * The labels of the series that the reader has hidden.
   * @type {Set<string>}
   */
  #hidden = new Set();
  /** @type {View | null} */
  #view = null;
  #identity = "";

  #viewer = new Viewer(() => this.#draw(), () => this.#drawLegend());
  #logX = html("input", { type: "checkbox" });
  #logXLabel = html("label", {}, this.#logX, " log x");
  #legend = html("ul", { class: "legend" });
  #paper = html("p", { class: "aside paper" });
  #nothing = html("p", { class: "aside" }, "There is nothing to show for this choice.");
  #body = html("div", {});

  #build() {
    /** @type {(label: string, title: string, action: () => void) => HTMLButtonElement} */
    const button = (label, title, action) => {
      const element = html("button", { title, "aria-label": title }, label);
      element.addEventListener("click", action);
      return element;
    };
    const zooms = html("div", { class: "zooms" },
      button("+", "Zoom in", () => this.#viewer.magnify(2)),
      button("−", "Zoom out", () => this.#viewer.magnify(0.5)),
      button("Reset", "Reset the zoom and show all", () => {
        this.#hidden.clear();
        this.#viewer.reset();
      }));
    const saves = ["pdf", "svg", "csv"].map((format) => button(format.toUpperCase(), `Save as ${format.toUpperCase()}`, () => this.#save(format)));
    const help = "Point or tap for values, and drag to zoom. Keys: arrows, +, − and 0.";
    this.#body.append(this.#viewer.element, this.#legend, html("div", { class: "foot" }, html("span", { class: "aside" }, help), html("div", { class: "save" }, "Save ", ...saves)), this.#paper);
    this.replaceChildren(html("div", { class: "controls" }, this.switches, this.#logXLabel, zooms), this.#nothing, this.#body);
    this.#legend.addEventListener("click", (event) => this.#chooseSeries(event));
    this.#logX.addEventListener("change", () => {
      this.#viewer.zoom.x = null;
      this.#draw();
    });
  }

  /**
   * @override
   * @param {ChartData} data
   * @param {number} index
   */
  show(data, index) {
    if (!this.#body.parentNode) this.#build();
    const packed = data.views[index];
    this.#view = packed ? unpackView(data, packed) : null;
    this.#nothing.hidden = Boolean(packed);
    this.#body.hidden = !packed;
    if (!packed) return;
    this.#logXLabel.hidden = packed.intervals;
    const identity = JSON.stringify([packed.name, packed.title, packed.x.label, packed.y.label]);
    if (identity !== this.#identity) {
      this.#logX.checked ||= packed.x.log && !packed.intervals;
      this.#viewer.zoom = { x: null, y: null };
      this.#viewer.cursor = null;
    }
    this.#identity = identity;
    this.#draw();
  }

  /** Returns the view as the reader has set it. */
  #shown() {
    const view = this.#view;
    if (!view) return null;
    const x = view.intervals ? view.x : { ...view.x, log: this.#logX.checked };
    return { ...view, x, series: view.series.filter((s) => !this.#hidden.has(s.label)) };
  }

  #draw() {
    const view = this.#shown();
    if (!view) return;
    this.#viewer.draw(view);
    const hidden = this.#view?.series.filter((s) => this.#hidden.has(s.label)) ?? [];
    const { introduction, command } = commandOf(view, this.#viewer.zoom, hidden);
    mergeChildren(this.#paper, html("p", {}, introduction, html("code", {}, command)));
    this.#paper.hidden = command === "";
  }

  /** Each entry has the series' last value at or before the cursor. */
  #drawLegend() {
    const view = this.#view;
    const cursor = this.#viewer.cursor;
    if (!view) return;
    const entries = view.series.map((s, i) => {
      const shown = !this.#hidden.has(s.label);
      const point = cursor && shown && s.points.some((p) => p.x >= cursor.x) && s.points.findLast((p) => p.x <= cursor.x);
      const value = point && (!view.intervals || point.x === cursor.x) ? valueText(view.y, point.y) : "";
      return html("li", { class: s.label === cursor?.label && "pointed" },
        html("button", { "data-toggle": i, "aria-pressed": String(shown), title: `Hide or show ${s.label}` },
          svg("svg", { width: swatchWidth, height: 12 }, ...swatch(s.style, { x: 0, y: 6 })), html("bdi", {}, s.label)),
        html("button", { "data-only": i, "aria-label": `Show only ${s.label}`, hidden: view.series.length < 2 }, "only"),
        html("span", { class: "value" }, value));
    });
    mergeChildren(this.#legend, html("ul", {}, ...entries));
  }

  /**
   * Hides or shows a series, or shows it alone. If it is alone already, all come back.
   * @param {Event} event
   */
  #chooseSeries(event) {
    const { toggle, only } = targetOf(event, "button")?.dataset ?? {};
    const labels = this.#view?.series.map((s) => s.label) ?? [];
    if (toggle !== undefined) {
      const label = labels[Number(toggle)];
      if (!this.#hidden.delete(label)) this.#hidden.add(label);
    } else if (only !== undefined) {
      const label = labels[Number(only)];
      const alone = labels.every((other) => this.#hidden.has(other) === (other !== label));
      this.#hidden = new Set(alone ? [] : labels.filter((other) => other !== label));
    }
    this.#draw();
  }

  /** @param {string} format */
  #save(format) {
    const view = this.#shown();
    if (!view) return;
    const { zoom } = this.#viewer;
    if (format === "csv") {
      saveTable(view.name, tableOf(view, zoom));
    } else {
      savePicture(view.name, format, new Plot(view, zoom, 560, 380).drawWithLegend());
    }
  }
}
