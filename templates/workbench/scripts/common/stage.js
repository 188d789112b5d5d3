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
 * A `tool` has down, move and up, each given a point and the event, and cancel; it may have key.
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

  constructor(label) {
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
  frame(box) {
    this.#home = box;
    this.fit();
  }

  fit() {
    const { clientWidth, clientHeight } = this.element;
    if (this.#home && clientWidth) {
      const [x, y, width, height] = this.#home;
      const scale = MARGIN * Math.min(clientWidth / width, clientHeight / height);
      this.show({ x: x + width / 2, y: y + height / 2, scale });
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
    return [x + (clientX - left - width / 2) / scale, y + (clientY - top - height / 2) / scale];
  }

  #draw() {
    const { x, y, scale } = this.view;
    const centre = `${this.element.clientWidth / 2} ${this.element.clientHeight / 2}`;
    set(this.content, { transform: `translate(${centre}) scale(${scale}) translate(${-x} ${-y})` });
  }

  #pan(across, down) {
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
    if (!before) return;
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
    if (!this.movable || !(event.ctrlKey || document.activeElement === this.element)) return;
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
