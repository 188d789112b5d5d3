// How a calibration did on writers who were left out of its fitting.

import { address, lab } from "../common/api.js";
import { h } from "../common/dom.js";
import { card, table, warnings } from "../common/parts.js";
import { counted, fixed, moment, number, percent, ratio } from "../common/wording.js";

const AMOUNTS = { page: "A page", line: "One line", words: "A few words" };
const SYNTHETIC = "The lab is marked synthetic: these figures do not apply to real handwriting.";
const SPLIT =
  "The same-writer pairs are two halves of one page, which share pen, paper and day. " +
  "The error rates are therefore lower than they would be in casework.";

export function validation({ id, made_at, population, passed_over, validation: found }) {
  const amounts = Object.entries(found.by_amount)
    .sort(([a], [b]) => Object.keys(AMOUNTS).indexOf(a) - Object.keys(AMOUNTS).indexOf(b))
    .map(([name, figures]) => [AMOUNTS[name] ?? name, figures]);
  const figure = (value, name) => h("div", h("b", value), h("small", name));
  const unused = h(
    "details",
    h("summary", `${counted(passed_over.length, "page")} could not be used`),
    warnings(passed_over),
  );
  const tippett = h("img", {
    src: address("lab/tippett", { id }),
    alt: "Tippett plot of the ratios",
  });
  return [
    card(
      "In force",
      h("small", `${id} · ${moment(made_at)} · ${population}`),
      h(
        "div.figures",
        figure(number(found.writers), `reference writers, ${counted(found.pages, "page")}`),
        figure(ratio(found.limit_log10), "the largest ratio that they support"),
        figure(fixed(found.cllr, 3), "Cllr on whole pages"),
        figure(
          percent(found.eer),
          `equal-error rate, from ${counted(found.same_pairs, "same-writer pair")}`,
        ),
      ),
      warnings([lab.synthetic && SYNTHETIC, found.split_pages && SPLIT]),
      passed_over.length > 0 && unused,
    ),
    h(
      "div.plots",
      card(
        "Tippett plot",
        null,
        tippett,
        h("small", "Whole pages. The farther apart the curves, the better."),
      ),
      card(
        "Cost by amount of questioned writing",
        null,
        costs(amounts),
        h(
          "small",
          "Cllr is 0 for perfect ratios and 1 for none at all. The dark part would remain under ideal calibration.",
        ),
      ),
    ),
    card(
      "Error rates",
      null,
      rates(amounts),
      h(
        "small",
        "From writers who were left out of the fitting; they hold only for writing like theirs. ",
        "Evidence misleads when its ratio is on the wrong side of 1. ",
        "A rate of zero among few pairs does not mean that errors cannot occur.",
      ),
    ),
  ];
}

function costs(amounts) {
  const most = Math.max(1, ...amounts.map(([, { cllr }]) => cllr));
  const at = (cost) => `${(100 * cost) / most}%`;
  const ticks = [0, 0.25, 0.5, 0.75, 1];
  const line = ([name, { cllr, cllr_min }]) =>
    h(
      "div.line",
      h("span", name),
      h(
        "span.track",
        ticks.map((tick) => h("i.grid", { style: { left: at(tick) } })),
        h("i.bar.cost", { style: { width: at(cllr) } }),
        h("i.bar.least", { style: { width: at(cllr_min) } }),
      ),
      h("span.value", fixed(cllr, 3)),
    );
  const axis = h(
    "span.axis",
    ticks.map((tick) => h("small", { style: { left: at(tick) } }, tick)),
  );
  return h(
    "div.chart.costs",
    amounts.map(line),
    h("div.line", { "aria-hidden": true }, h("span"), axis),
  );
}

function rates(amounts) {
  const misleading = (share, pairs) => [percent(share), h("small", ` of ${number(pairs)}`)];
  return table(
    [
      "Questioned writing",
      "Misleading, same writer",
      "Misleading, different writers",
      "Equal-error rate",
      "Cllr",
      "Minimum Cllr",
    ],
    amounts.map(([name, each]) => [
      name,
      misleading(each.misleading_same, each.same_pairs),
      misleading(each.misleading_different, each.different_pairs),
      percent(each.eer),
      fixed(each.cllr, 3),
      fixed(each.cllr_min, 3),
    ]),
  );
}
