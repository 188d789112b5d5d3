// An examination's result: the finding, its chart, and the pages that it rests on.

import { button, select } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { go, link } from "../common/navigation.js";
import { attempt, badge, empty, notice, warnings } from "../common/parts.js";
import { moment, pageTitle } from "../common/wording.js";
import { ratioChart, scoreChart } from "./charts.js";
import { examine } from "./examine.js";
import { comparisonFinding, rankingFinding } from "./findings.js";
import { sideBySide } from "./side-by-side.js";

export function resultsStep(file, at) {
  const { examinations, number: name } = file;
  if (!examinations.length) {
    const href = link("cases", { case: name, step: "examine" });
    const start = h("a.button.primary", { href }, "Examine");
    return empty("calibration", "No result yet", "Each examination's result is kept here.", start);
  }
  const made =
    examinations.find(({ number }) => number === Number(at.examination)) ?? examinations.at(-1);
  const index = made.questioned[at.questioned] ? Number(at.questioned) : 0;
  const page = made.questioned[index];
  const here = { case: name, step: "results", examination: made.number };
  const chooser = (label, key, choices, chosen) =>
    select(choices, chosen, {
      "aria-label": label,
      onchange: ({ target }) => go("cases", { ...here, [key]: target.value }),
    });
  const pages = made.questioned.map((each, place) => [place, pageTitle(each)]);
  const header = h(
    "header",
    h(
      "div.row",
      chooser("Examination", "examination", examinations.map(title), made.number),
      pages.length > 1 && chooser("Questioned page", "questioned", pages, index),
      made.synthetic && badge("note", "Synthetic writing"),
    ),
    h("small", moment(made.made_at)),
  );
  if (page.status !== "ok") {
    return h("section.card", header, notice("warning", h("b", "Not examined. "), page.reason));
  }
  const [finding, cautions, next, beside] = ["place", "place", "row", "stack"].map((look) =>
    h(`div.${look}`),
  );
  const withdrawn = file.exhibits.find((each) => each.label === page.exhibit)?.withdrawn;

  function choose(writer) {
    const compared = page.comparisons.find((each) => each.writer === writer);
    const gone = withdrawn && `Exhibit ${page.exhibit} was withdrawn after it was examined.`;
    fill(finding, compared ? comparisonFinding(page, compared) : rankingFinding(made, page));
    fill(cautions, warnings([gone, ...page.warnings, ...(compared?.warnings ?? [])]));
    fill(next, !compared && !withdrawn && weighing(file, page, writer));
    fill(beside, sideBySide({ case: name, examination: made.number, questioned: index, writer }));
  }

  choose((page.candidates[0] ?? page.comparisons[0]).writer);
  const footer = h("footer", h("small", provenance(made, page)), next);
  return [h("section.card", header, finding, cautions, chart(made, page, choose), footer), beside];
}

function title({ number, task, questioned }) {
  const exhibits = [...new Set(questioned.map((page) => page.exhibit))].join(", ");
  return [
    number,
    `${number}. ${task === "identify" ? "Identification" : "Comparison"} of ${exhibits}`,
  ];
}

function chart(made, page, choose) {
  if (page.candidates.length) return scoreChart(page.candidates, true, choose);
  if (page.comparisons.every((each) => each.log10_lr === null)) {
    return scoreChart(page.comparisons, false, choose);
  }
  return [
    ratioChart(page.comparisons, made.calibration.validation.limit_log10, choose),
    h("small", "The hatched ends lie beyond what the reference population can support."),
  ];
}

function weighing(file, page, writer) {
  const place = h("div.place");
  const body = {
    case: file.number,
    exhibits: [page.exhibit],
    page: page.page,
    region: page.region,
  };
  const compare = () => attempt(place, () => examine(place, { ...body, writers: [writer] }));
  return [place, button(h("span.clipped", `Compare with ${writer}`), compare)];
}

function provenance(made, page) {
  return [
    page.region ? `Region ${page.region.join(", ")}` : "Whole page",
    `about ${page.amount.toFixed(1)} lines`,
    `method ${made.method}${made.classifier ? ` with ${made.classifier}` : ""}`,
    `model ${made.model_id}`,
    made.calibration ? `calibration ${made.calibration.id}` : "not calibrated",
  ].join(" · ");
}
