// A stage's tools for pointing, and for drawing boxes and outlines. Each tells `done` its result.

import { segments } from "../common/controls.js";
import { set, svg } from "../common/dom.js";
import { boxAround } from "./pictures.js";

// In pixels of the screen. A shorter drag is a click.
const LEAST_DRAG = 6;
const CLOSING = 10;

export const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

export const dragged = (stage, from, to) => apart(from, to) * stage.view.scale >= LEAST_DRAG;

export const pathOf = (points, closed = true) => `M${points.join(" ")}${closed ? "z" : ""}`;

const onPage = (point, { width, height }) =>
  point.map((value, axis) => Math.round(Math.min(Math.max(value, 0), axis ? height : width)));

/** The choice of a stage's tool. `tools` are each a tool, or null for moving, and its label. */
export function toolChoice(stage, tools, chosen, change = () => {}) {
  const use = (tool) => {
    stage.use(tool);
    change(tool);
  };
  use(chosen);
  return segments("Tool", tools, chosen, use);
}

/** `size()` gives the page's width and height. `clicked` gets a press that was no drag. */
export function boxTool(stage, size, done, clicked = () => {}) {
  const shape = svg("rect.sketch");
  let start;
  const boxTo = (point) => boxAround([start, point].map((each) => onPage(each, size())));
  return {
    down: (point) => (start = point),
    move(point) {
      const [x, y, width, height] = boxTo(point);
      stage.content.append(set(shape, { x, y, width, height }));
    },
    up(point) {
      shape.remove();
      const box = boxTo(point);
      if (!dragged(stage, start, point)) clicked(onPage(point, size()));
      else if (box[2] && box[3]) done(box);
    },
    cancel: () => shape.remove(),
  };
}

/** Drawn freehand in one drag, or corner by corner and closed on the first corner or by Enter. */
export function outlineTool(stage, size, done) {
  const shape = svg("path.sketch");
  let points = [];
  let freehand = false;
  const show = (...more) => stage.content.append(set(shape, { d: pathOf([...points, ...more]) }));
  const cancel = () => {
    points = [];
    shape.remove();
  };
  const finish = () => {
    const drawn = points;
    cancel();
    if (drawn.length >= 3) done(drawn);
  };
  return {
    down(point) {
      freehand = !points.length;
      if (points.length >= 3 && apart(point, points[0]) * stage.view.scale < CLOSING) finish();
      else points.push(onPage(point, size()));
    },
    move(point) {
      if (!points.length) return;
      if (dragged(stage, point, points.at(-1))) points.push(onPage(point, size()));
      show();
    },
    hover: (point) => points.length && show(point),
    up: () => freehand && points.length >= 3 && finish(),
    key({ key }) {
      const action = points.length > 0 && { Enter: finish, Escape: cancel }[key];
      if (action) action();
      return Boolean(action);
    },
    cancel,
  };
}

export const pointTool = (done) => ({ down() {}, move() {}, up: done, cancel() {} });
