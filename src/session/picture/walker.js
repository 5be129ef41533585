// @ts-check
// Lets a reader walk each `figure.walker`. Names reach the page only as text nodes.
"use strict";

/** @typedef {{label: string, target: any, handles: Element[]}} Move  `handles` are what a reader can click. */
/**
 * @typedef {object} System
 * @property {any} start
 * @property {(state: any) => Move[]} moves
 * @property {(state: any) => string} name
 * @property {(state: any) => {terminating: boolean, goesOn: boolean}} traits
 * @property {(state: any) => void} show
 */

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @type {(data: any, panel: Element) => System} */
function transitionSystem(data, panel) {
  const nodes = [...panel.querySelectorAll(".node")];
  return {
    start: data.start,
    moves: (state) =>
      data.arrows.flatMap((/** @type {any} */ { source, target, label }, /** @type {number} */ index) =>
        source === state ? [{ label, target, handles: [...panel.querySelectorAll(`[data-arrows~="${index}"]`)] }] : []),
    name: (state) => data.states[state].name,
    traits: (state) => data.states[state],
    show(state) {
      nodes.forEach((node, index) => node.classList.toggle("here", index === state));
      nodes[data.start].classList.toggle("left", state !== data.start);
    },
  };
}

/** A state is the number of tokens in each place. @type {(data: any, panel: Element) => System} */
function net(data, panel) {
  const nodes = [...panel.querySelectorAll(".node")];
  /** @type {{name: string, tokens: string, goesOn: boolean}[]} */
  const places = data.places;
  /** @type {{label: string, inputs: [number, string][], outputs: [number, string][]}[]} */
  const boxes = data.boxes;
  return {
    start: places.map((place) => BigInt(place.tokens)),
    moves: (marking) =>
      boxes.flatMap(({ label, inputs, outputs }, index) => {
        const target = [...marking];
        for (const [place, weight] of inputs) target[place] -= BigInt(weight);
        if (target.some((tokens) => tokens < 0)) return [];
        for (const [place, weight] of outputs) target[place] += BigInt(weight);
        return [{ label, target, handles: [nodes[places.length + index]] }];
      }),
    name: (marking) =>
      `{${places.flatMap(({ name }, at) => (marking[at] > 1 ? `${marking[at]} × ${name}` : marking[at] ? name : [])).join(", ")}}`,
    traits: () => ({ terminating: false, goesOn: places.some((place) => place.goesOn) }),
    show(marking) {
      for (const [index, node] of nodes.slice(0, places.length).entries()) {
        const { x, y, width, height } = /** @type {SVGRectElement} */ (node.querySelector("rect"));
        const dots = data.dots[marking[index]];
        node.querySelectorAll("circle").forEach((dot) => dot.remove());
        /** @type {Element} */ (node.querySelector("text")).textContent = dots ? "" : marking[index];
        for (const [right, down, radius] of dots ?? []) {
          const dot = node.appendChild(document.createElementNS(node.namespaceURI, "circle"));
          dot.setAttribute("cx", x.baseVal.value + width.baseVal.value / 2 + right);
          dot.setAttribute("cy", y.baseVal.value + height.baseVal.value / 2 + down);
          dot.setAttribute("r", radius);
        }
      }
    },
  };
}

/** @type {(panel: Element) => void} */
function follow(panel) {
  const canvas = panel.closest(".canvas");
  const node = panel.querySelector(".node.here");
  if (!canvas || !node) return;
  const view = canvas.getBoundingClientRect();
  const place = node.getBoundingClientRect();
  canvas.scrollBy(place.x + place.width / 2 - (view.x + view.width / 2), place.y + place.height / 2 - (view.y + view.height / 2));
}

/** The controls of one panel. @type {(system: System, panel: Element, caption: string) => HTMLElement} */
function walk(system, panel, caption) {
  /** @type {Move[]} */
  const taken = [];
  /** @type {Move[]} */
  let moves = [];
  const [state, status, path, buttons] = ["state", "status", "path", "moves"].map((name) => element("span", name));
  const [back, restart] = ["Back", "Restart"].map((name) => element("button", name.toLowerCase(), name));
  /** @type {(key: string, ...content: (Node | string)[]) => HTMLElement} */
  const row = (key, ...content) => element("p", "", element("span", "key", key), " ", ...content);
  const hint = "Click a blue step, or press its number. Backspace goes back, Home restarts.";
  const controls = element("div", "walk", row("State", state, " ", status), row("Path", path), row("Next", buttons),
    element("p", "", back, restart, element("span", "hint", hint)));
  controls.tabIndex = 0;
  controls.setAttribute("role", "group");
  controls.setAttribute("aria-label", `Walk ${caption}`);
  state.parentElement?.setAttribute("aria-live", "polite");

  /** @type {(move: Move, index: number) => HTMLElement} */
  function button(move, index) {
    const made = element("button", "", element("kbd", "", `${index + 1}`), move.label);
    made.title = system.name(move.target);
    made.onclick = () => change(() => taken.push(move));
    made.onfocus = made.onmouseenter = () => move.handles.forEach((handle) => handle.classList.add("aimed"));
    made.onblur = made.onmouseleave = () => move.handles.forEach((handle) => handle.classList.remove("aimed"));
    return made;
  }

  function refresh() {
    const here = taken.at(-1)?.target ?? system.start;
    const { terminating, goesOn } = system.traits(here);
    moves = system.moves(here);
    system.show(here);
    follow(panel);
    panel.querySelectorAll(".enabled").forEach((handle) => handle.classList.remove("enabled", "aimed"));
    moves.forEach((move) => move.handles.forEach((handle) => handle.classList.add("enabled")));
    state.textContent = system.name(here);
    const stuck = moves.length ? "" : "deadlock";
    status.textContent = terminating ? "terminated" : goesOn ? "goes on outside the picture" : stuck;
    path.textContent = taken.map((move) => move.label).join(" · ") || "no steps yet";
    buttons.replaceChildren(...moves.map(button));
    for (const each of [back, restart]) each.toggleAttribute("disabled", taken.length === 0);
  }

  /** @param {() => unknown} edit */
  function change(edit) {
    edit();
    controls.focus({ preventScroll: true });
    refresh();
  }

  back.onclick = () => change(() => taken.pop());
  restart.onclick = () => change(() => taken.splice(0));
  controls.onkeydown = (event) => {
    const numbered = /^[1-9]$/.test(event.key) ? buttons.children[Number(event.key) - 1] : undefined;
    const pressed = numbered ?? { Backspace: back, ArrowLeft: back, Home: restart }[event.key];
    if (!(pressed instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    pressed.click();
  };
  panel.addEventListener("click", (event) => {
    const handle = /** @type {Element} */ (event.target).closest(".enabled");
    const meant = moves.filter((move) => handle && move.handles.includes(handle));
    // An arrow with several labels does not say which one is meant, so the buttons get to ask.
    if (meant.length > 1) /** @type {HTMLElement} */ (buttons.children[moves.indexOf(meant[0])]).focus();
    else if (meant.length) change(() => taken.push(meant[0]));
  });
  refresh();
  return controls;
}

for (const figure of document.querySelectorAll("figure.walker")) {
  const svg = /** @type {SVGSVGElement} */ (figure.querySelector("svg"));
  const panels = JSON.parse(figure.getAttribute("data-panels") ?? "[]");
  // A wide, unseen copy of each arrow is easier to hit.
  for (const line of svg.querySelectorAll(".link path")) {
    const copy = /** @type {Element} */ (line.cloneNode());
    copy.classList.add("target");
    line.before(copy);
  }
  const walks = [...svg.querySelectorAll(".panel")].map((panel, index) =>
    walk((panels[index].places ? net : transitionSystem)(panels[index], panel), panel, panels[index].caption));
  figure.replaceChildren(element("div", "canvas", svg), element("div", "walks", ...walks));
  if (svg.getBoundingClientRect().width < 0.8 * svg.width.baseVal.value) {
    // It opens at a size that can be read, and scrolls.
    const zoom = element("button", "zoom");
    const toggle = () => {
      zoom.textContent = figure.classList.toggle("zoomed") ? "Show all" : "Zoom";
      follow(/** @type {Element} */ (svg.querySelector(".panel")));
    };
    zoom.onclick = toggle;
    toggle();
    walks[0].querySelector(".restart")?.after(zoom);
  }
}
