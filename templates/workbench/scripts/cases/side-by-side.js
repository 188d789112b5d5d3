// The questioned page beside a known one, with linked zoom and pan, and the overlays.

import { get } from "../common/api.js";
import { select, toggle } from "../common/controls.js";
import { fill, h, svg } from "../common/dom.js";
import { attempt, card } from "../common/parts.js";
import { Stage } from "../common/stage.js";
import { pageTitle } from "../common/wording.js";
import { letterPairs } from "./letter-pairs.js";
import { measurementsCard } from "./measurements.js";

const LETTER_SCALE = 2.2;
// They stay as they were set from one writer to the next.
const overlays = { ink: false, loops: false, support: false };

export function sideBySide(file, query) {
  const place = h("div.stack");
  attempt(place, async () => {
    const waiting = h("div.meter", h("span", "Preparing the pages"), h("progress"));
    fill(place, card("Side by side", null, waiting));
    fill(place, viewer(file, await get("cases/explain", query), query.writer));
  });
  return place;
}

function viewer(file, explanation, writer) {
  const { questioned, known, support } = explanation;
  const stages = [new Stage("Questioned writing"), new Stage("Known writing")];
  const panes = h("div.panes");
  const choices = known.map((page, index) => [index, pageTitle(page)]);
  const which = select(choices, 0, { "aria-label": "Known page", onchange: () => (lay(), fit()) });
  let linked = true;

  function lay() {
    fill(stages[0].content, layers(questioned, support));
    fill(stages[1].content, layers(known[which.value]));
  }

  /** Boxes of one size, so that both pages are at one scale with their first lines level. */
  function fit() {
    const boxes = [questioned.box, known[which.value].box];
    const size = [2, 3].map((at) => Math.max(boxes[0][at], boxes[1][at]));
    unlinked(() => stages.forEach((stage, at) => stage.frame([...boxes[at].slice(0, 2), ...size])));
  }

  function unlinked(work) {
    const was = linked;
    linked = false;
    work();
    linked = was;
  }

  function find(pair) {
    which.value = pair.known_page;
    lay();
    unlinked(() =>
      [pair.questioned.box, pair.known.box].forEach(([x, y, width, height], at) => {
        stages[at].outline([x - 3, y - 3, width + 6, height + 6]);
        stages[at].show({ x: x + width / 2, y: y + height / 2, scale: LETTER_SCALE });
      }),
    );
    panes.scrollIntoView({ block: "nearest" });
  }

  // A change is passed on, not the view itself: two words once lined up stay lined up.
  stages.forEach((stage, at) => {
    stage.onchange = (now, before) => {
      if (!linked) return;
      const { x, y, scale } = stages[1 - at].view;
      const moved = { x: x + now.x - before.x, y: y + now.y - before.y };
      stages[1 - at].show({ ...moved, scale: (scale * now.scale) / before.scale }, true);
    };
    stage.onfit = fit;
  });

  const legend = h(
    "small.legend",
    h("b.towards", "Blue"),
    " strokes add to the likeness, ",
    h("b.against", "orange"),
    " ones take from it, set against a few other enrolled writers. ",
    "The colours are scaled to this page: they show where, not how strongly, ",
    "and parts of a page are blue for the wrong writer too.",
  );
  const overlay = (name, label, attributes) => {
    const change = (on) => panes.classList.toggle(`with-${name}`, (overlays[name] = on));
    change(overlays[name] && !attributes?.disabled);
    return toggle(label, overlays[name], change, attributes);
  };
  const why = "Only the default method's own model can show this, and only for scans.";
  const tools = [
    h(
      "div.joined",
      { role: "group", "aria-label": "Overlays" },
      overlay("ink", "Cleaned ink"),
      overlay("loops", "Loops"),
      overlay("support", "Support", support ? {} : { disabled: true, title: why }),
    ),
    toggle("Linked", linked, (on) => (linked = on), { picture: "link" }),
    stages[0].zoomButtons(),
  ];
  fill(
    panes,
    h(
      "div",
      h("header", h("span", h("b", "Questioned "), pageTitle(questioned))),
      stages[0].element,
    ),
    h("div", h("header", h("span.clipped", h("b", "Known "), writer), which), stages[1].element),
    legend,
  );
  lay();
  fit();
  const how =
    "Both pages are levelled and brought to one letter size. Drag to move; click, then scroll, to zoom.";
  return [
    card("Side by side", tools, panes, h("small", how)),
    letterPairs(file, explanation, find),
    measurementsCard(explanation.measurements),
  ];
}

function layers({ width, height, picture, ink, loops }, support) {
  const image = (name, href) =>
    svg(`image.${name}`, { href, width, height, preserveAspectRatio: "none" });
  const outlines = loops.map((points) => `M${points.join(" ")}z`).join("");
  return [
    image("page", picture),
    image("ink", ink),
    support && image("support", support),
    svg("path.loops", { d: outlines, transform: "translate(0.5 0.5)" }),
  ];
}
