/**
 * The option that the reader has picked for each label, which holds across the page.
 * @type {Map<string, string>}
 */
const picks = new Map();

/**
 * @param {string} label
 * @param {string} option
 */
function pick(label, option) {
  picks.set(label, option);
  for (const element of switchedElements()) element.refresh();
}

function switchedElements() {
  return [...document.querySelectorAll("[data-packed]")].filter((element) => element instanceof SwitchedElement);
}

/**
 * An element that shows one of the views in its attribute data-packed. It unpacks them when it is first
 * laid out, and again when the attribute changes.
 * @template {Switched<unknown>} Data
 */
class SwitchedElement extends HTMLElement {
  static observedAttributes = ["data-packed"];

  /** @type {Data | null} */
  data = null;
  switches = html("div", { class: "switches" });
  /** Resolves once the latest data is shown. */
  drawn = Promise.resolve();
  #unpacked = "";
  #width = 0;
  #sizes = new ResizeObserver(([entry]) => {
    if (entry.contentRect.width === this.#width) return;
    this.#width = entry.contentRect.width;
    setTimeout(() => this.#load()); // not at once, since drawing changes the size that is observed
  });

  connectedCallback() {
    this.#sizes.observe(this);
  }

  disconnectedCallback() {
    this.#sizes.disconnect();
  }

  attributeChangedCallback() {
    this.drawn = this.#load();
  }

  async #load() {
    const packed = this.dataset.packed ?? "";
    if (this.#width === 0) return;
    if (packed !== this.#unpacked) {
      this.#unpacked = packed;
      const data = await unpack(packed);
      if (packed !== this.#unpacked) return;
      this.data = /** @type {Data} */ (data);
    }
    keepingPlace(() => this.refresh());
  }

  /** Shows the view that the switches pick. */
  refresh() {
    if (!this.data) return;
    const picked = this.data.switches.map(({ label, options, start }) => {
      const wanted = picks.get(label);
      return wanted !== undefined && options.includes(wanted) ? options.indexOf(wanted) : start;
    });
    mergeChildren(this.switches, html("div", {}, ...this.data.switches.map(switchControl)));
    this.switches.querySelectorAll("select").forEach((select, i) => (select.selectedIndex = picked[i]));
    this.show(this.data, this.data.switches.reduce((index, { options }, i) => index * options.length + picked[i], 0));
  }

  /**
   * @abstract
   * @param {Data} _data
   * @param {number} _index That of the view.
   */
  show(_data, _index) {}
}

/** @param {Switch} control */
function switchControl({ label, options }) {
  const select = html("select", { "data-switch": label }, ...options.map((option) => html("option", { value: option }, option)));
  return html("label", { hidden: options.length < 2 }, label, " ", select);
}

/** @extends {SwitchedElement<Switched<string>>} */
class ViewPicker extends SwitchedElement {
  /**
   * @override
   * @param {Switched<string>} data
   * @param {number} index
   */
  show(data, index) {
    if (!this.switches.isConnected) this.prepend(this.switches);
    const view = html("template", {});
    view.innerHTML = data.views[index] ?? ""; // our own templates made it, and escaped users' text
    const shown = this.querySelector(":scope > .picked");
    if (shown) mergeChildren(shown, view.content);
  }
}
