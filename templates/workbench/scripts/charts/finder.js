// Pointing at a letter or a word to get its like on every page, and choosing cuttings from them.

import { itemShapes } from "../cases/items.js";
import { post } from "../common/api.js";
import { button, select } from "../common/controls.js";
import { fill, h, set, svg } from "../common/dom.js";
import { attempt } from "../common/parts.js";
import { Stage } from "../common/stage.js";
import { choiceKey, sheetChooser } from "../sheets/chooser.js";
import { aboutSheet, cuttingPicture, naming, sameSheet, sheetKey } from "../sheets/pictures.js";
import { sheetTitle, showSheet, upright } from "../sheets/pictures.js";
import { boxTool, toolChoice } from "../sheets/tools.js";

const HOW =
  "Click a letter or a word, or drag a box around any shape, to find its like on every page. " +
  "Press those that you want in the chart. By hand takes just the box that you drag.";
const CAUTION =
  "They are ranked by shape alone, best first: check each by eye. A choice of only the closest " +
  "hides how much the hand varies.";
const NONE = "No like shape was found. It may be written another way: find one by eye, and search from it.";
// The fewest leave room for the known writing beside the questioned on a small screen.
const COUNTS = [6, 12, 24, 48].map((count) => [count, `Best ${count} each`]);
// Of an instance's height, on each side, so that its joins show and an arrow's number has room.
const MARGIN = 0.3;

const cuttingKey = (cutting) => `${sheetKey(cutting)} ${cutting.region}`;

/** A box with a margin around it, as a cutting that is upright if its sheet was turned. */
export async function cuttingAround(sheet, box, about, margin = MARGIN) {
  about ??= await aboutSheet(sheet);
  const spare = Math.round(margin * Math.min(box[2], box[3]));
  const [x, y] = [Math.max(box[0] - spare, 0), Math.max(box[1] - spare, 0)];
  const right = Math.min(box[0] + box[2] + spare, about.width);
  const bottom = Math.min(box[1] + box[3] + spare, about.height);
  const { exhibit, sample, page, sha256, writer, item } = sheet;
  const region = [x, y, right - x, bottom - y];
  return { exhibit, sample, page, sha256, writer, item, region, ...upright(about) };
}

/** `adding(take)` gives the controls by which the chosen cuttings, from `take()`, join a chart. */
export function finder(file, sheets, adding) {
  const stage = new Stage("Sheet", { fills: true });
  const [place, results, tray] = [h("div.place"), h("div.stack.grows"), h("div.stack.tray")];
  const shapes = svg("g");
  const [chosen, views] = [new Map(), new Map()];
  let [sheet, about, found, turn] = [sheets.find((each) => !each.writer) ?? sheets[0], null, [], 0];
  const chooser = sheetChooser(file, sheets, sheet, (picked) => attempt(place, () => open(picked)));
  let searchAgain = null;
  const count = select(COUNTS, 6, { "aria-label": "How many", onchange: () => searchAgain?.() });

  async function open(picked) {
    if (about) views.set(sheetKey(sheet), stage.view);
    chooser.show((sheet = picked));
    const opened = await showSheet(stage, sheet);
    if (!opened) return;
    about = opened;
    // A whole page is too small to point at its letters, so its top is shown at the stage's width.
    const { clientWidth, clientHeight } = stage.element;
    const scale = clientWidth / about.width;
    const top = { x: about.width / 2, y: Math.min(clientHeight / scale, about.height) / 2, scale };
    const view = views.get(sheetKey(sheet)) ?? (scale && !upright(about).turn && top);
    if (view) stage.show(view);
    stage.content.append(shapes);
    draw();
  }

  function draw() {
    const box = (look) => (cutting) => {
      const [x, y, width, height] = cutting.region;
      return sameSheet(cutting, sheet) && svg(`rect.${look}`, { x, y, width, height });
    };
    const items = file.items.filter((item) => choiceKey(item) === choiceKey(sheet));
    fill(
      shapes,
      itemShapes(stage, items),
      found.map(box("found")),
      [...chosen.values()].map(box("outline")),
    );
    for (const each of results.querySelectorAll("[data-key]")) {
      set(each, { "aria-pressed": chosen.has(each.dataset.key) });
    }
    const picked = [...chosen.values()].map((cutting) => tile(cutting, 36, "Leave out"));
    fill(tray, chosen.size > 0 && [h("div.instances", picked), adding(take)]);
  }

  function take() {
    const cuttings = [...chosen.values()];
    return { cuttings, done: () => (chosen.clear(), draw()) };
  }

  function tile(cutting, height, verb) {
    const key = cuttingKey(cutting);
    const label = `${verb} ${sheetTitle(cutting)} at ${cutting.region.slice(0, 2).join(", ")}`;
    const flip = () => {
      if (!chosen.delete(key)) chosen.set(key, cutting);
      draw();
    };
    const content = [cuttingPicture(cutting, height).element, h("small", sheetTitle(cutting))];
    return button(content, flip, {
      look: "instance",
      title: label,
      "aria-label": label,
      "data-key": key,
    });
  }

  const search = (whole_word) => (box) => {
    const sought = { ...naming(sheet), box, whole_word };
    searchAgain = () => find(sought);
    return searchAgain();
  };

  const find = (sought) =>
    attempt(place, async () => {
      const mine = (turn += 1);
      fill(results, h("div.meter", h("span", "Searching the pages"), h("progress")));
      await prepared;
      const writers = [...new Set(sheets.filter((each) => each.sample).map((each) => each.writer))];
      const body = { case: file.number, ...sought, writers, top: Number(count.value) };
      const { instances, pages } = await post("cases/instances", body).catch((error) => {
        if (mine === turn) fill(results, h("p.muted", HOW));
        throw error;
      });
      const around = (each) => cuttingAround(each, each.box, pages[sheetKey(each)]);
      const cuttings = await Promise.all(instances.map(around));
      if (mine !== turn) return;
      found = cuttings;
      const groups = Map.groupBy(
        found,
        (each) => each.writer ?? `Questioned: ${each.item ?? each.exhibit}`,
      );
      const known = [...sheets, ...file.items].map((each) => each.writer).filter(Boolean);
      const lacking = [...new Set(known)].filter((writer) => !groups.has(writer));
      const none = (writer) => h("section", h("h3", writer), h("small", NONE));
      const group = ([title, own]) =>
        h(
          "section",
          h("h3", title),
          h(
            "div.instances",
            own.map((each) => tile(each, 56, "Choose")),
          ),
        );
      fill(results, [...groups].map(group), lacking.map(none), h("small", CAUTION));
      draw();
    });

  async function byHand(box) {
    const cutting = await cuttingAround(sheet, box, about, 0);
    chosen.set(cuttingKey(cutting), cutting);
    draw();
  }

  // The pages are opened for searching while the examiner looks for something to point at.
  const prepared = post("cases/instances/prepare", { case: file.number }).catch(() => {});
  const size = () => about;
  const letter = boxTool(stage, size, search(false), search(false));
  const tools = [
    [letter, "Letter"],
    [boxTool(stage, size, search(false), search(true)), "Word"],
    [boxTool(stage, size, byHand), "By hand"],
    [null, "Move"],
  ];
  fill(results, h("p.muted", HOW));
  attempt(place, () => open(sheet));
  const toolbar = h("header", chooser, toolChoice(stage, tools, letter), stage.zoomButtons());
  return {
    element: h(
      "section.card.bench.fills.finder",
      h("div.stack", toolbar, stage.element),
      h("div.stack.panel", h("header", h("h2", "Every instance"), count), place, results, tray),
    ),
    redraw: draw,
    /** Show where a cutting came from. */
    async reveal(cutting) {
      await open(sheets.find((each) => sameSheet(each, cutting)) ?? cutting);
      const [x, y, width, height] = cutting.region;
      stage.outline(cutting.region);
      stage.show({ x: x + width / 2, y: y + height / 2, scale: 120 / Math.max(height, width / 3) });
      window.scrollTo(0, 0);
    },
  };
}
