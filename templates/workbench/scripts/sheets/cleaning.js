// What the cleaning kept of a page and what it set aside, and the examiner's overruling of it.

import { post } from "../common/api.js";
import { button, field, form, input, segments, select, submitButton } from "../common/controls.js";
import { fill, h, set, svg } from "../common/dom.js";
import { kindOf } from "../common/kinds.js";
import { attempt, notice, toast, warnings } from "../common/parts.js";
import { Stage } from "../common/stage.js";
import { counted } from "../common/wording.js";
import { corners, showSheet } from "./pictures.js";
import { boxTool, outlineTool, pathOf, pointTool, toolChoice } from "./tools.js";

const TURNS = [
  ["", "Automatic"],
  ["0", "Upright as it is"],
  ["90", "A quarter right"],
  ["180", "Upside down"],
  ["270", "A quarter left"],
];
const FLIPS = [
  ["", "Automatic"],
  ["false", "Not mirrored"],
  ["true", "Mirrored"],
];
const LASTING =
  "Saved instructions go into the audit log and hold for this page in every later examination, " +
  "in any case. The original does not change, and results made otherwise go out of date.";

const rgb = (levels) => `rgb(${levels.join(" ")})`;

/** Nothing for a page of a kind that is not cleaned. */
export function cleaningButton(sheet, title, saved) {
  if (kindOf(sheet.kind)?.has_pixels === false) return null;
  const named = { "aria-label": `What is measured of ${title}` };
  return button("What is measured", () => askCleaning(sheet, title, saved), named);
}

/** `sheet` has sha256, page and file, and may have the kind, region and outline that are read. */
export function askCleaning(sheet, title, saved = () => {}) {
  const stage = new Stage(`What is measured of ${title}`, { fills: true });
  const [trouble, findings, controls] = ["place", "stack", "stack"].map((look) => h(`div.${look}`));
  const [separation, marks] = [svg("image.separation", { preserveAspectRatio: "none" }), svg("g")];
  const history = [];
  let [about, given, turn, edit] = [null, {}, 0, "erase"];

  function change(changed) {
    history.push(given);
    const merged = Object.entries({ ...given, ...changed });
    show(Object.fromEntries(merged.filter(([, value]) => value != null)));
  }

  function show(instructions) {
    given = instructions;
    stage.orient({ turn: given.turn ?? 0, flip: given.flip ?? false });
    const drawn = (name) => (given[name] ?? []).map((o) => svg(`path.${name}`, { d: pathOf(o) }));
    fill(marks, drawn("erase"), drawn("restore"));
    fill(controls, settings());
    attempt(trouble, preview);
  }

  async function preview() {
    const mine = (turn += 1);
    findings.ariaBusy = "true";
    if (!findings.firstChild) fill(findings, h("progress", { "aria-label": "Cleaning the page" }));
    const { sha256, page, kind, region, outline } = sheet;
    const part = { sha256, page, kind, region, outline };
    const found = await post("pages/separation", { ...part, instructions: given }).finally(() => {
      if (mine === turn) findings.ariaBusy = null;
    });
    if (mine !== turn) return;
    set(separation, { href: found.picture, width: about.width, height: about.height });
    separation.classList.toggle("absent", !found.picture);
    const onchange = ({ target }) => change({ one_hand: target.checked || null });
    const box = h("input", { type: "checkbox", checked: given.one_hand, onchange });
    const oneHand = h("div.ticks", h("label", box, "It is all in one hand"));
    fill(findings, described(found, (found.hands > 1 || given.one_hand) && oneHand));
  }

  function settings() {
    const choice = (label, name, choices) => {
      const onchange = ({ target }) => change({ [name]: JSON.parse(target.value || null) });
      return field(label, select(choices, String(given[name] ?? ""), { onchange }));
    };
    const swatch =
      given.ink_colour && h("i.swatch", { style: { background: rgb(given.ink_colour) } });
    const all = button("Keep every ink", () => change({ ink_colour: null }), { look: "quiet" });
    const none = Object.fromEntries(Object.keys(given).map((name) => [name, null]));
    return [
      h("div.columns", choice("Turn", "turn", TURNS), choice("Flip", "flip", FLIPS)),
      swatch && h("div.row", swatch, "Only this ink is kept", all),
      h(
        "div.row",
        button("Undo", () => show(history.pop()), { picture: "undo", disabled: !history.length }),
        button("Clear all", () => change(none), { disabled: !Object.keys(given).length }),
      ),
    ];
  }

  const add = (outline) => change({ [edit]: [...(given[edit] ?? []), outline] });
  const pick = ([x, y]) =>
    attempt(trouble, async () => {
      const { sha256, page } = sheet;
      const reach = Math.ceil(5 / stage.view.scale);
      change({ ink_colour: await post("pages/ink", { sha256, page, point: [x, y], reach }) });
    });
  const size = () => about;
  const box = boxTool(stage, size, (drawn) => add(corners(drawn)));
  const tools = [
    [box, "Box"],
    [outlineTool(stage, size, add), "Outline"],
    [pointTool(pick), "Keep one ink"],
    [null, "Move"],
  ];
  const edits = [
    ["erase", "Erase"],
    ["restore", "Restore"],
  ];
  const views = [
    [false, "Kept and set aside"],
    [true, "Original"],
  ];
  const close = () => dialog.close();
  const save = async ({ reason }) => {
    const { sha256, page, file } = sheet;
    await post("pages/instruct", { sha256, page, name: file, instructions: given, reason });
    close();
    toast("Saved. Later examinations will follow these instructions.");
    saved();
  };
  const toolbar = h(
    "div.row",
    segments("Edit", edits, edit, (chosen) => (edit = chosen)),
    toolChoice(stage, tools, box),
  );
  const dialog = h(
    "dialog.wide.cleaning",
    { "aria-label": `What is measured of ${title}` },
    h(
      "header",
      h("h2.clipped", `What is measured of ${title}`),
      h(
        "div.row",
        segments("View", views, false, (plain) => stage.element.classList.toggle("plain", plain)),
        stage.zoomButtons(),
      ),
    ),
    h(
      "div.bench",
      h("div.stack", toolbar, stage.element),
      h(
        "div.stack.panel",
        trouble,
        h("div.stack.grows", findings),
        controls,
        form(
          field("Reason", input("reason"), LASTING),
          [button("Cancel", close), submitButton("Save")],
          save,
        ),
      ),
    ),
  );
  // Escape also drops a half-drawn outline, and must not take unsaved work with it.
  dialog.oncancel = (event) => history.length && event.preventDefault();
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  attempt(trouble, async () => {
    about = await showSheet(stage, sheet);
    if (!about.has_pixels) throw new Error("Pen input is not cleaned: all of it is measured.");
    stage.content.append(separation, marks);
    if (sheet.region) {
      stage.outline(sheet.region);
      stage.frame(sheet.region);
    }
    show(about.instructions);
  });
}

function described({ legend, hands, amount, reason, warnings: cautions, decided }, oneHand) {
  const key = ({ label, rgb: levels, share }) =>
    h(
      "li",
      h("i.swatch", { style: { background: rgb(levels) } }),
      h(
        "span",
        label.replace(/^./, (letter) => letter.toUpperCase()),
      ),
      h("small", share < 0.005 ? "under 1%" : `${Math.round(100 * share)}%`),
    );
  const lines = amount != null && counted(Math.round(amount * 10) / 10, "line");
  return [
    reason
      ? notice("warning", h("b", "Nothing can be measured. "), reason)
      : h("p", h("b", `About ${lines}`), hands > 1 ? `, in ${hands} hands.` : ", in one hand."),
    oneHand,
    h("ul.key", legend.map(key)),
    decided.length > 0 && h("small", `The software chose to ${decided.join(", and to ")}.`),
    warnings(cautions),
  ];
}
