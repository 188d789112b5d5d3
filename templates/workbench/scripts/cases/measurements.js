// Slant, loops, curvature and size of the questioned writing, against a writer's own range.

import { h } from "../common/dom.js";
import { badge, card, table } from "../common/parts.js";
import { fixed } from "../common/wording.js";

const MEASURES = {
  slant: ["Slant", "degrees; right is positive", 1],
  loop_roundness: ["Loop roundness", "a circle is 1", 2],
  loop_size: ["Loop size", "in letter heights", 2],
  curvature: ["Curvature", "radians per letter height", 2],
  proportion: ["Proportion", "width over height", 2],
  size: ["Letter size", "height in mm", 1],
};
const RANGED =
  "The diamond is the questioned page's median, and the dots spread over the reference writers. " +
  "The band should hold about 95% of this writer's pages. “Holds” is what such a band held in the " +
  "reference population: of a writer's own other pages, and of other people's. ";
const BARE =
  "These are medians. To call a difference large or small needs a calibration that covers these " +
  "pages as they are, and whose writers gave two pages each. ";

export function measurementsCard(measurements) {
  const taken = measurements.filter((each) => each.questioned !== null && each.known !== null);
  if (!taken.length) return null;
  const ranged = taken.every((each) => each.known_range);
  const share = (value) => `${fixed(100 * value, 0)}%`;
  const row = (each) => {
    const [title, unit, digits] = MEASURES[each.name] ?? [each.name, "", 2];
    const cells = [
      [title, " ", h("small", unit)],
      h("b", fixed(each.questioned, digits)),
      fixed(each.known, digits),
    ];
    if (!ranged) return cells;
    const [low, high] = each.known_range;
    return [
      ...cells,
      `${fixed(low, digits)} to ${fixed(high, digits)}`,
      low <= each.questioned && each.questioned <= high ? "within" : badge("warning", "outside"),
      `${share(each.same_held)}, ${share(each.others_held)}`,
      plot(each),
    ];
  };
  const more = ["Writer's range", "", "Holds: own, others", "Against the reference population"];
  return card(
    "Measurements",
    null,
    table(["Measure", "Questioned", "Known", ...(ranged ? more : [])], taken.map(row)),
    h("small", ranged ? RANGED : BARE, "Measurements do not enter the score."),
  );
}

function plot({ questioned, known_range: [from, to], population }) {
  const values = [questioned, from, to, ...population];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const at = (value) => (100 * (value - low)) / (high - low || 1);
  return h(
    "div.track.spread",
    { "aria-hidden": true },
    h("i.bar.cost", { style: { left: `${at(from)}%`, right: `${100 - at(to)}%` } }),
    population.map((value) => h("i.dot", { style: { left: `${at(value)}%` } })),
    h("i.dot.diamond", { style: { left: `${at(questioned)}%` } }),
  );
}
