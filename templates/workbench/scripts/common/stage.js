// A surface that can be zoomed and moved with mouse, fingers or keys, and drawn on with a tool.

import { iconButton } from "./controls.js";
import { h, set, svg } from "./dom.js";

const ZOOM_STEP = 1.4;
const KEY_STEP = 48;
const MARGIN = 0.95;
// A touch this soon after the pen was near is the hand that holds it.
const PALM_MILLISECONDS = 1000;
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/**
 * `view` is the point of the content at the stage's centre, and the screen pixels to its unit.
 * A `tool` has down, move and up, each given a point and the event, and cancel; it may have key
 * and hover. A stage that `fills` its screen takes the wheel without being chosen first.
 */
export class Stage {
  content = svg("g");
  view = { x: 0, y: 0, scale: 1 };
  tool = null;
  movable = true;
  onchange = () => {};
  onfit = () => this.fit();
  #home = null;
  #moved = false;
  #pointers = new Map();
  #using = null;
  #penSeen = -Infinity;
  #fills;
  #orientation = new DOMMatrix();

  constructor(label, { fills = false } = {}) {
    this.#fills = fills;
    const attributes = { tabindex: 0, role: "application", "aria-label": label };
    this.element = h("div.stage", attributes, svg("svg", this.content));
    Object.assign(this.element, {
      onpointerdown: (event) => this.#down(event),
      onpointermove: (event) => this.#move(event),
      onpointerup: (event) => this.#up(event),
      onpointercancel: (event) => this.#up(event),
      onkeydown: (event) => this.#key(event),
      oncontextmenu: (event) => this.tool && event.preventDefault(),
    });
    this.element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => (this.#moved ? this.#draw() : this.onfit())).observe(this.element);
  }

  /** Show this box whole: now, on "fit", and as the stage changes size until it is moved. */
  frame(box, quietly = false) {
    this.#home = box;
    this.fit(quietly);
  }

  /** Show the content mirrored, then turned clockwise. Points stay those of the content. */
  orient({ turn, flip }) {
    const before = String(this.#orientation);
    this.#orientation = new DOMMatrix().rotate(turn).scale(flip ? -1 : 1, 1);
    if (String(this.#orientation) !== before) this.fit();
  }

  use(tool) {
    if (this.#using === null) this.tool?.cancel();
    this.tool = tool;
    this.element.classList.toggle("drawing", Boolean(tool));
  }

  /** Shapes at a point of the content, which keep their size and stay upright on the screen. */
  pin(point, ...shapes) {
    return svg("g", { transform: `translate(${point})` }, svg("g.pinned", shapes));
  }

  /** The box of the content that is in view, if it is not turned. */
  seen() {
    const { x, y, scale } = this.view;
    const [width, height] = [this.element.clientWidth / scale, this.element.clientHeight / scale];
    return [x - width / 2, y - height / 2, width, height];
  }

  fit(quietly = false) {
    const { clientWidth, clientHeight } = this.element;
    if (this.#home && clientWidth) {
      const [x, y, width, height] = this.#home;
      const [across, down] = this.#unturned(width, height).map(Math.abs);
      const scale = MARGIN * Math.min(clientWidth / across, clientHeight / down);
      this.show({ x: x + width / 2, y: y + height / 2, scale }, quietly);
    }
    this.#moved = false;
    this.#draw();
  }

  show(view, quietly = false) {
    const before = this.view;
    this.view = view;
    this.#moved = true;
    this.#draw();
    if (!quietly) this.onchange(view, before);
  }

  zoom(factor, about = [this.view.x, this.view.y]) {
    const { x, y, scale: before } = this.view;
    const scale = Math.min(Math.max(before * factor, 0.01), 64);
    const towards = (centre, point) => point + ((centre - point) * before) / scale;
    this.show({ x: towards(x, about[0]), y: towards(y, about[1]), scale });
  }

  zoomButtons() {
    return h(
      "div.joined",
      iconButton("minus", "Zoom out", () => this.zoom(1 / ZOOM_STEP)),
      iconButton("plus", "Zoom in", () => this.zoom(ZOOM_STEP)),
      iconButton("fit", "Fit", () => this.onfit()),
    );
  }

  outline([x, y, width, height]) {
    return this.content.appendChild(svg("rect.outline", { x, y, width, height }));
  }

  point({ clientX, clientY }) {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    const { x, y, scale } = this.view;
    const [across, down] = this.#unturned(clientX - left - width / 2, clientY - top - height / 2);
    return [x + across / scale, y + down / scale];
  }

  #unturned(across, down) {
    const { x, y } = this.#orientation.inverse().transformPoint({ x: across, y: down });
    return [x, y];
  }

  #draw() {
    const { x, y, scale } = this.view;
    const centre = `${this.element.clientWidth / 2} ${this.element.clientHeight / 2}`;
    const shown = this.#orientation.scale(scale);
    set(this.content, { transform: `translate(${centre}) ${shown} translate(${-x} ${-y})` });
    this.content.style.setProperty("--upright", shown.inverse());
  }

  #pan(...onScreen) {
    const [across, down] = this.#unturned(...onScreen);
    const { x, y, scale } = this.view;
    this.show({ x: x + across / scale, y: y + down / scale, scale });
  }

  #down(event) {
    const isTouch = event.pointerType === "touch";
    if (isTouch && event.timeStamp - this.#penSeen < PALM_MILLISECONDS) return;
    if (event.pointerType === "pen") this.#penSeen = event.timeStamp;
    if (isTouch && this.#using !== null && !this.movable) return;
    // A pen displaces the palm that came down before it; a second finger begins a pinch.
    if (!isTouch) this.#pointers.clear();
    if (this.#using !== null) this.tool.cancel();
    this.#using = null;
    this.#pointers.set(event.pointerId, event);
    this.element.setPointerCapture(event.pointerId);
    if (this.tool && this.#pointers.size === 1 && event.button === 0) {
      this.#using = event.pointerId;
      this.tool.down(this.point(event), event);
    }
  }

  #move(event) {
    if (event.pointerType === "pen") this.#penSeen = event.timeStamp;
    const before = this.#pointers.get(event.pointerId);
    if (!before) return void this.tool?.hover?.(this.point(event));
    this.#pointers.set(event.pointerId, event);
    if (this.#using === event.pointerId) {
      const between = event.getCoalescedEvents?.() ?? [];
      for (const each of between.length ? between : [event]) this.tool.move(this.point(each), each);
    } else if (this.movable) {
      const other = [...this.#pointers.values()].find((each) => each !== event);
      if (other) {
        const apart = (one) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
        this.zoom((apart(event) || 1) / (apart(before) || 1), this.point(other));
      }
      const share = this.#pointers.size;
      this.#pan((before.clientX - event.clientX) / share, (before.clientY - event.clientY) / share);
    }
  }

  #up(event) {
    this.#pointers.delete(event.pointerId);
    if (this.#using !== event.pointerId) return;
    this.#using = null;
    if (event.type === "pointerup") this.tool.up(this.point(event), event);
    else this.tool.cancel();
  }

  /** The wheel scrolls the page until the stage has been chosen. Ctrl is a touchpad's pinch. */
  #wheel(event) {
    const chosen = this.#fills || event.ctrlKey || document.activeElement === this.element;
    if (!this.movable || !chosen) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-Math.max(-40, Math.min(pixels, 40)) / 200), this.point(event));
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!this.tool?.key?.(event)) {
      if (!this.movable) return;
      if (event.key in ARROWS) this.#pan(...ARROWS[event.key].map((way) => way * KEY_STEP));
      else if (["+", "="].includes(event.key)) this.zoom(ZOOM_STEP);
      else if (event.key === "-") this.zoom(1 / ZOOM_STEP);
      else if (event.key === "0") this.onfit();
      else return;
    }
    event.preventDefault();
  }
}
