// A newer page is merged into the one that is shown. Elements stay where they can, and so do the
// reader's focus, selection, open sections and place.

/**
 * Makes the children of old like those of fresh, which it uses up.
 * @param {Element} old
 * @param {ParentNode} fresh
 */
function mergeChildren(old, fresh) {
  const unmatched = Map.groupBy(old.childNodes, mergeKey);
  const pairs = [...fresh.childNodes].map((child) => ({ child, kept: unmatched.get(mergeKey(child))?.shift() }));
  for (const gone of [...unmatched.values()].flat()) gone.remove();
  let next = old.firstChild;
  for (const { child, kept } of pairs) {
    if (kept && kept === next) {
      next = kept.nextSibling;
    } else {
      old.insertBefore(kept ?? child, next);
    }
    if (kept && !kept.isEqualNode(child)) mergeNode(kept, child);
  }
}

/**
 * Nodes with the same key are matched in their order.
 * @param {Node} node
 */
function mergeKey(node) {
  return node instanceof Element ? `${node.nodeName}#${node.id}` : node.nodeName;
}

/**
 * @param {ChildNode} old
 * @param {ChildNode} fresh
 */
function mergeNode(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) {
      old.removeAttribute(name);
    } else {
      old.setAttribute(name, value);
    }
  }
  if (old instanceof SVGElement) {
    old.replaceChildren(...fresh.childNodes);
  } else if (!old.hasAttribute("data-packed")) { // such an element makes its own children
    mergeChildren(old, fresh);
  }
}

/**
 * Makes a change to the page, and scrolls so that what the reader is looking at does not move.
 * @param {() => void} change
 */
function keepingPlace(change) {
  const anchors = scrollY > 0 ? anchorsInView() : [];
  const tops = anchors.map((anchor) => anchor.getBoundingClientRect().top);
  change();
  const i = anchors.findIndex((anchor) => anchor.isConnected);
  const moved = i < 0 ? 0 : anchors[i].getBoundingClientRect().top - tops[i];
  if (moved !== 0) scrollBy(0, moved);
}

/** Returns the element across the middle of the window, and then those around it. */
function anchorsInView() {
  const anchors = [];
  /** @type {Element | null | undefined} */
  let element = document.querySelector("main");
  while (element && !(element instanceof SVGElement)) {
    anchors.unshift(element);
    /** @type {Element[]} */
    const shown = [...element.children].filter((child) => child.checkVisibility());
    element = shown.find((child) => child.getBoundingClientRect().bottom > innerHeight / 2) ?? shown.at(-1);
  }
  return anchors;
}
