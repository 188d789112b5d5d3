// Choosing a box on a page: by dragging, with the arrow keys, or by typing its pixels.

import { button, field, input } from "../common/controls.js";
import { h, set, svg } from "../common/dom.js";
import { ARROWS } from "../common/stage.js";

// In pixels of the screen. A shorter drag is a click.
const LEAST_DRAG = 6;
const KEY_STEP = 8;

const within = (value, least, most) => Math.round(Math.min(Math.max(value, least), most));

/** A stage's tool. `box` is [x, y, width, height] in pixels of the page, or null for all of it. */
export class RegionTool {
  box = null;
  #stage;
  #size = [1, 1];
  #start = null;
  #before = null;
  #shade = svg("path.shade");
  #outline = svg("rect.outline");
  #inputs = ["Left", "Top", "Width", "Height"].map((name, at) =>
    input(name, "", { type: "number", min: at < 2 ? 0 : 1, onchange: () => this.#typed() }),
  );

  constructor(stage) {
    this.#stage = stage;
    this.controls = h(
      "fieldset.region",
      { "aria-label": "Region" },
      this.#inputs.map((control) => field(control.name, control)),
      button("Whole page", () => this.#choose(null)),
    );
  }

  /** Begin on the page that the stage now shows. */
  place({ width, height }, box) {
    this.#size = [width, height];
    [0, 0, width, height].forEach((value, at) => set(this.#inputs[at], { placeholder: value }));
    this.#stage.content.append(this.#shade, this.#outline);
    this.#choose(box);
  }

  down(point) {
    [this.#start, this.#before] = [point, this.box];
  }

  move(point) {
    const span = (axis) =>
      [this.#start[axis], point[axis]]
        .map((value) => within(value, 0, this.#size[axis]))
        .sort((a, b) => a - b);
    const [[left, right], [top, bottom]] = [span(0), span(1)];
    const dragged = Math.min(right - left, bottom - top) * this.#stage.view.scale >= LEAST_DRAG;
    this.#choose(dragged ? [left, top, right - left, bottom - top] : this.#before);
  }

  up(point) {
    this.move(point);
  }

  cancel() {
    this.#choose(this.#before);
  }

  /** Arrows move the box and, with Shift, size it. The first press makes one. */
  key(event) {
    const [width, height] = this.#size;
    if (event.key === "Escape") {
      this.#choose(null);
    } else if (!(event.key in ARROWS)) {
      return false;
    } else if (!this.box) {
      this.#choose([width / 4, height / 4, width / 2, height / 2]);
    } else {
      const box = [...this.box];
      ARROWS[event.key].forEach((way, axis) => {
        const step = way * Math.max(1, KEY_STEP / this.#stage.view.scale);
        if (event.shiftKey) box[axis + 2] += step;
        else box[axis] = Math.min(box[axis] + step, this.#size[axis] - box[axis + 2]);
      });
      this.#choose(box);
    }
    return true;
  }

  #typed() {
    this.#choose(this.#inputs.map((control) => Number(control.value || control.placeholder)));
  }

  #choose(box) {
    const [across, down] = this.#size;
    const [x, y] = box ? [within(box[0], 0, across - 1), within(box[1], 0, down - 1)] : [0, 0];
    const [width, height] = box
      ? [within(box[2], 1, across - x), within(box[3], 1, down - y)]
      : [0, 0];
    this.box = box && [x, y, width, height];
    this.#inputs.forEach((control, at) => (control.value = this.box?.[at] ?? ""));
    set(this.#outline, { x, y, width, height });
    set(this.#shade, { d: box && `M0 0H${across}V${down}H0zM${x} ${y}v${height}h${width}V${y}z` });
  }
}
