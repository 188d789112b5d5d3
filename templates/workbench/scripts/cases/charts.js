// Scores and likelihood ratios as charts. Each row is a button that chooses its writer.

import { h, set } from "../common/dom.js";
import { signedRatio } from "../common/wording.js";

/** Dots, not bars: a score has no natural zero to measure a length from. */
export function scoreChart(found, ranked, choose) {
  const scores = found.map(({ score }) => score);
  // An axis drawn tight around the scores would make any difference, or a lone score, look large.
  const [low, high] = [
    Math.min(0, ...scores),
    Math.max(0, ...scores, scores.length === 1 ? 0.99 : 0),
  ];
  const step = roundStep((high - low || 1) / 4);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step) || (low ? 0 : 1)];
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  const ticks = between(first, last).map((at) => [at * step, (at * step).toFixed(digits)]);
  const rows = found.map(({ writer, score }, index) => ({
    writer,
    rank: ranked && index + 1,
    value: score.toFixed(4),
    marks: (at) => h("i.dot", { style: { left: at(score) } }),
  }));
  return chart(rows, ticks, ["Less alike", "More alike"], "Score", choose);
}

/** On a log scale from 1, each with the `limit` that its reference population supports. */
export function ratioChart(found, choose) {
  const sizes = found.flatMap(({ limit, log10_lr }) => [limit, Math.abs(log10_lr)]);
  const reach = Math.floor(Math.max(...sizes)) + 1;
  const shown = between(-reach, reach).filter((at) => reach < 4 || (reach - at) % 2 === 0);
  const ticks = shown.map((at) => [at, signedRatio(at)]);
  const rows = found.map(({ writer, limit, log10_lr: ratio }) => ({
    writer,
    value: ratio === null ? "withheld" : signedRatio(ratio),
    marks: (at) => [
      h("i.beyond", { style: { left: 0, right: at(limit) } }),
      h("i.beyond", { style: { left: at(limit), right: 0 } }),
      h("i.even", { style: { left: at(0) } }),
      ratio !== null &&
        h(`i.bar.${ratio < 0 ? "against" : "towards"}`, {
          style: { left: at(Math.min(ratio, 0)), right: at(-Math.max(ratio, 0)) },
        }),
    ],
  }));
  return chart(rows, ticks, ["Supports someone else", "Supports this writer"], "Ratio", choose);
}

function chart(rows, ticks, ends, measure, choose) {
  const [low, high] = [ticks[0][0], ticks.at(-1)[0]];
  const at = (value) => `${(100 * (value - low)) / (high - low)}%`;
  const grid = () => ticks.map(([value]) => h("i.grid", { style: { left: at(value) } }));
  const buttons = rows.map(({ writer, rank, value, marks }, index) => {
    const onclick = () => {
      buttons.forEach((each, other) => set(each, { "aria-pressed": other === index }));
      choose(writer);
    };
    return h(
      "button.line",
      { type: "button", "aria-pressed": index === 0, title: writer, onclick },
      h("span.who", rank && h("small", rank), h("span", writer)),
      h("span.track", grid(), marks(at)),
      h("span.value", value),
    );
  });
  const labels = ticks.map(([value, text]) => h("small", { style: { left: at(value) } }, text));
  return h(
    "div.chart",
    h(
      "div.line",
      h("small", "Writer"),
      h(
        "div.ends",
        ends.map((end) => h("small", end)),
      ),
      h("small.value", measure),
    ),
    buttons,
    h("div.line", { "aria-hidden": true }, h("span"), h("span.axis", labels)),
  );
}

function between(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((times) => times * power).find((step) => step >= least);
}
