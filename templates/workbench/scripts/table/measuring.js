// The ruler and the protractor, and what they read.

import { svg } from "../common/dom.js";
import { dragged, pathOf } from "../sheets/tools.js";

// Pixels to the millimetre, below which a hundredth of one would be false precision.
const FINE = 20;
const UNITS = { mm: " mm", pixels: " pixels", degrees: "°" };

export const readingText = ({ value, unit }) => `${value}${UNITS[unit]}`;

/** Two points of the page give a length, and three the angle at the second. */
export function reading(points, scale) {
  const [across, down] = scale?.per ?? [1, 1];
  const arm = (end) => [(end[0] - points[1][0]) / across, (end[1] - points[1][1]) / down];
  const [x, y] = arm(points[0]);
  if (points.length === 2) {
    const length = Math.hypot(x, y);
    return { value: Number(length.toFixed(across >= FINE ? 2 : 1)), unit: scale ? "mm" : "pixels" };
  }
  const [u, v] = arm(points[2]);
  const angle = (Math.abs(Math.atan2(x * v - y * u, x * u + y * v)) * 180) / Math.PI;
  return { value: Number(angle.toFixed(1)), unit: "degrees" };
}

/** `points` are on the table. */
export function readingShape(stage, points, text, look = "") {
  const d = pathOf(points, false);
  const ends = points.map((point) => stage.pin(point, svg("circle", { r: 3 })));
  const label = text && stage.pin(points[1], svg("text", { x: 9, y: -9 }, text));
  return svg(`g.reading${look}`, svg("path.halo", { d }), svg("path", { d }), ends, label);
}

/**
 * Takes `count` points, by clicks or drags; an angle starts at its corner. `show` is given them on
 * the table as they stand, an angle's corner in the middle, and whether they are complete.
 */
export function pointsTool(stage, count, show) {
  let points = [];
  const ordered = (all) => (all.length === 3 ? [all[1], all[0], all[2]] : all);
  const hover = (point) => points.length && show(ordered([...points, point]), false);
  return {
    down: (point) => points.length || points.push(point),
    move: hover,
    hover,
    up(point) {
      if (dragged(stage, points.at(-1), point) && dragged(stage, points[0], point))
        points.push(point);
      if (points.length < count) return;
      show(ordered(points), true);
      points = [];
    },
    key({ key }) {
      if (key === "Escape") this.cancel();
      return key === "Escape";
    },
    cancel() {
      if (points.length) show([], false);
      points = [];
    },
  };
}
