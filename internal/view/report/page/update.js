// The server draws everything. This asks for the page again and swaps in the sections that
// differ, so that the reader's place and selection in the others are kept.
const state = document.getElementById("state");
const main = document.querySelector("main");

function show(page) {
  document.title = page.title;
  const fresh = [...page.querySelector("main").children];
  fresh.forEach((section, i) => {
    const old = main.children[i];
    if (!old) {
      main.append(section);
    } else if (!old.isEqualNode(section)) {
      const offsets = [...old.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
      old.replaceWith(section);
      section.querySelectorAll(".scroll").forEach((box, k) => (box.scrollLeft = offsets[k] ?? 0));
    }
  });
  while (main.children.length > fresh.length) main.lastElementChild.remove();
}

async function update() {
  let pause = 500;
  if (!document.hidden) {
    const start = performance.now();
    try {
      const response = await fetch(location.pathname);
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      show(page);
      if (!page.getElementById("state")) {
        state.textContent = "finished";
        state.className = "ended";
        return;
      }
      state.textContent = "live";
      state.className = "";
      // Watching must not take much of the processor from the run.
      pause = Math.max(pause, 10 * (performance.now() - start));
    } catch {
      state.textContent = "sim has stopped: the whole result is in the run's report.html";
      state.className = "ended";
      pause = 3000;
    }
  }
  setTimeout(update, Math.min(pause, 5000));
}
setTimeout(update, 500);
