// Choosing the questioned writing: the exhibit, its page and a region of that.

import { segments, select } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { go } from "../common/navigation.js";
import { attempt } from "../common/parts.js";
import { Stage } from "../common/stage.js";
import { showPage } from "../common/tiles.js";
import { RegionTool } from "./region.js";

const HOW =
  "Drag a box around the questioned writing. Arrow keys move it; with Shift they size it.";

/** Gives the card, and `chosen()`: what an examination is to be told. */
export function questionedChooser(file, exhibits, wanted) {
  const exhibit = exhibits.find(({ label }) => label === wanted) ?? exhibits[0];
  const stage = new Stage("Questioned page");
  const region = new RegionTool(stage);
  const [place, pages, hint] = [h("div.place"), h("div.place"), h("small", HOW)];
  const tools = segments(
    "Tool",
    [
      [region, "Select"],
      [null, "Move"],
    ],
    region,
    use,
  );
  let page = null;
  let whole = null;

  function use(tool) {
    stage.tool = tool;
    stage.element.classList.toggle("drawing", Boolean(tool));
  }

  async function open(number) {
    page = number || null;
    const about = await showPage(stage, exhibit.sha256, number || 1);
    whole = [0, 0, about.width, about.height];
    region.place(about, exhibit.region);
    if (!about.has_pixels) {
      use(null);
      tools.hidden = region.controls.hidden = true;
      fill(hint, "Pen input is examined whole.");
    }
    if (about.pages > 1 && !pages.firstChild) {
      const choices = Array.from({ length: about.pages }, (_, at) => [at + 1, `Page ${at + 1}`]);
      const onchange = ({ target }) => attempt(place, () => open(Number(target.value)));
      fill(pages, select([...choices, [0, "All pages"]], 1, { "aria-label": "Page", onchange }));
    }
  }

  const title = ({ label, description }) => [
    label,
    description ? `${label} · ${description}` : label,
  ];
  const which = select(exhibits.map(title), exhibit.label, {
    "aria-label": "Exhibit",
    onchange: () => go("cases", { case: file.number, step: "examine", exhibit: which.value }),
  });
  use(region);
  attempt(place, () => open(1));
  return {
    element: h(
      "section.card.questioned",
      h("header", h("div.row", which, pages), h("div.row", tools, stage.zoomButtons())),
      place,
      stage.element,
      hint,
      region.controls,
    ),
    // Without a region, the one that the exhibit was received with would be used.
    chosen: () => ({
      exhibits: [exhibit.label],
      page,
      region: region.box ?? (exhibit.region && whole),
    }),
  };
}
