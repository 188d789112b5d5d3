// The similarity matrix, and beside it the two pages of the pair that is chosen.

import { fill, h, set, svg } from "../common/dom.js";
import { ARROWS } from "../common/stage.js";
import { thumbnail } from "../common/tiles.js";
import { fixed, pageTitle, signedRatio } from "../common/wording.js";

const MOST_WITH_FIGURES = 12;
const MOST_NUMBERED = 40;
const [TOWARDS, AGAINST, DARK, NONE] = [[20, 92, 190], [222, 110, 10], [27, 31, 36], [201, 206, 214]];

export function matrixView({ pages, groups, order, scores, log10_lrs }) {
  const [size, weighed] = [order.length, groups.length > 0];
  const values = order.map((row) => order.map((column) => (weighed ? log10_lrs : scores)[row][column]));
  const strength = shading(values.flat().filter((value) => value !== null), weighed);
  const cursor = svg("rect.cursor", { width: 1, height: 1 });
  const pair = h("div.pair", { "aria-live": "polite" });
  let chosen = [0, 1];

  function choose(place) {
    chosen = place.map((at) => Math.min(Math.max(at, 0), size - 1));
    set(cursor, { y: chosen[0], x: chosen[1] });
    const [a, b] = chosen.map((at) => order[at]);
    const ratio = log10_lrs[a][b] === null ? "No ratio" : `Likelihood ratio ${signedRatio(log10_lrs[a][b])}`;
    const side = (at) => h("div", thumbnail(pages[at]), h("small", `${at + 1}. ${pageTitle(pages[at])}`));
    const about = a === b ? "One page" : `${ratio} · score ${fixed(scores[a][b], 3)}`;
    fill(pair, h("b", about), h("div.sides", side(a), a !== b && side(b)));
  }

  const canvas = painted(values, (value) => {
    if (value === null) return NONE;
    const colour = !weighed ? DARK : value > 0 ? TOWARDS : AGAINST;
    return colour.map((part) => 255 + (part - 255) * strength(value));
  });
  const frames = groups.map((group) => {
    const corner = order.findIndex((at) => group.pages.includes(at));
    return svg("rect.frame", { x: corner, y: corner, width: group.pages.length, height: group.pages.length });
  });
  const text = (x, y, words, attributes) => svg("text", { x, y, ...attributes }, words);
  const figure = (row) => (value, column) =>
    value !== null &&
    text(column + 0.5, row + 0.5, weighed ? signedRatio(value) : fixed(value, 2), {
      fill: strength(value) > 0.65 ? "#fff" : "#000",
    });
  const numbers = (at, place) => [text(-size / 30, place + 0.5, at + 1), text(place + 0.5, -size / 30, at + 1)];
  const marks = svg(
    "svg",
    { viewBox: `0 0 ${size} ${size}`, "font-size": Math.min(size / 32, 0.6), "aria-hidden": true },
    size <= MOST_WITH_FIGURES && values.map((cells, row) => cells.map(figure(row))),
    size <= MOST_NUMBERED && order.map(numbers),
    frames,
    cursor,
  );
  const label = "Similarity matrix. The arrow keys choose a pair.";
  const grid = h("div.matrix", { tabindex: 0, role: "application", "aria-label": label }, canvas, marks);
  grid.onclick = ({ clientX, clientY }) => {
    const { left, top, width } = grid.getBoundingClientRect();
    choose([clientY - top, clientX - left].map((along) => Math.floor((along / width) * size)));
  };
  grid.onkeydown = (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    choose([chosen[0] + ARROWS[event.key][1], chosen[1] + ARROWS[event.key][0]]);
  };
  choose(chosen);
  const key = weighed
    ? "Blue favours one writer and orange two; grey has no ratio. Each group is framed. A group is a lead, not a weight of evidence, and the number of groups is not a count of writers."
    : "Darker is more alike. A score does not say how likely it is that one person wrote both.";
  return h("div.matrix-view", grid, h("div.stack", pair, h("small", `${key} Press a square to see its pages.`)));
}

/** From 0 to 1: ratios by their size either way, scores from the lowest to the highest. */
function shading(values, weighed) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  if (weighed) return (value) => Math.abs(value) / Math.max(1, high, -low);
  return (value) => (high > low ? (value - low) / (high - low) : 0.5);
}

/** A pixel for each pair, since a long series has too many for an element each. */
function painted(values, colourOf) {
  const canvas = h("canvas", { width: values.length, height: values.length });
  const pixels = Uint8ClampedArray.from(values.flat().flatMap((value) => [...colourOf(value), 255]));
  canvas.getContext("2d").putImageData(new ImageData(pixels, values.length), 0, 0);
  return canvas;
}
