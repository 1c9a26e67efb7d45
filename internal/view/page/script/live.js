/**
 * A Follower keeps a served page up to date. The server streams the page's version twice a second, and
 * at the end the last page itself. After that, or after contact is lost, it waits for the next run on the port.
 */
class Follower {
  /** The milliseconds of silence after which contact counts as lost. */
  static patience = 4000;
  /** The page rests this many times as long as an update took, so that watching leaves the processor to the run. */
  static rest = { paced: 4, busy: 50 };

  /** @type {EventSource | null} */
  #events = null;
  #silence = 0;
  #restUntil = 0;
  /** @type {AbortController | null} */
  #request = null;
  #lastHeard = new Date();

  /** @param {HTMLElement} header */
  constructor(header) {
    this.header = header;
    this.#connect();
  }

  #connect() {
    this.#events?.close();
    const events = new EventSource("events");
    events.addEventListener("version", (event) => this.#hear(JSON.parse(event.data)));
    events.addEventListener("page", (event) => {
      this.#request?.abort(); // its answer would be older
      this.#show(JSON.parse(event.data));
    });
    events.addEventListener("error", () => {
      events.close();
      this.#lose();
      this.#reconnectAfter(1000);
    });
    this.#events = events;
    this.#reconnectAfter(Follower.patience);
  }

  /**
   * A process that has been stopped keeps its connections, and only its silence tells.
   * @param {number} milliseconds
   */
  #reconnectAfter(milliseconds) {
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => {
      this.#lose();
      this.#connect();
    }, milliseconds);
  }

  #lose() {
    this.#request?.abort();
    if (this.header.dataset.state !== "live") return;
    this.#say("contact lost", `Nothing has come from sim since ${this.#lastHeard.toLocaleTimeString()}, and this page is no longer up to date.`);
  }

  /**
   * @param {string} state
   * @param {string} reason
   */
  #say(state, reason) {
    keepingPlace(() => {
      this.header.dataset.state = state;
      this.header.querySelector("#state")?.replaceChildren(state);
      this.header.querySelector("#reason")?.replaceChildren(reason);
    });
  }

  /** @param {string} version */
  async #hear(version) {
    this.#lastHeard = new Date();
    this.#reconnectAfter(Follower.patience);
    const { process, state } = this.header.dataset;
    const sameRun = version.startsWith(`${process}-`);
    if (sameRun && state === "contact lost") this.#say("live", "");
    if (version === this.header.dataset.version || this.#request) return;
    if (sameRun && (document.hidden || performance.now() < this.#restUntil)) return;

    const start = performance.now();
    this.#request = new AbortController();
    try {
      const response = await fetch("?scripted", { signal: this.#request.signal, cache: "no-store" });
      if (response.ok) this.#show(await response.text());
      await Promise.all(switchedElements().map((element) => element.drawn));
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof DOMException)) throw error; // the stream tells of a lost connection
    } finally {
      this.#request = null;
    }
    const rest = this.header.hasAttribute("data-paced") ? Follower.rest.paced : Follower.rest.busy;
    this.#restUntil = performance.now() + Math.min(rest * (performance.now() - start), 30_000);
  }

  /** @param {string} text A whole page. */
  #show(text) {
    const page = new DOMParser().parseFromString(text, "text/html");
    const header = page.getElementById("live");
    const [main, fresh] = [document, page].map((owner) => owner.querySelector("main"));
    if (!header || !main || !fresh) return;
    document.title = page.title;
    if (header.dataset.process !== this.header.dataset.process) main.replaceChildren(); // its zoom was for another run
    keepingPlace(() => {
      mergeNode(this.header, header);
      mergeChildren(main, fresh);
    });
  }
}
