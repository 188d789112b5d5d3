// Asking one writer for each symbol in turn.

import { post } from "../common/api.js";
import { button } from "../common/controls.js";
import { fill, h, set } from "../common/dom.js";
import { shortcuts } from "../common/navigation.js";
import { attempt, card, toast } from "../common/parts.js";
import { Surface, fromStart } from "./surface.js";
import { symbolKeys } from "./symbols.js";

/** `samples` are those that the writer has given so far. */
export function prompting(script, writer, inventory, samples, all) {
  const symbols = inventory.filter(({ basic }) => all || basic);
  const labels = symbols.map(({ label }) => label);
  const surface = new Surface("Write it here");
  const [prompt, hint] = [
    h("output.prompt.glyph", { "aria-label": "Symbol to write" }),
    h("small"),
  ];
  const [place, keys, tally] = [h("div.place"), h("div.list"), h("small", { role: "status" })];
  const progress = h("progress", { max: labels.length, "aria-label": "Symbols written" });
  const count = (label) => samples.filter((sample) => sample.label === label).length;
  let strokes = [];
  let asked = next(labels.at(-1));

  /** The next symbol of those with the fewest samples, so a second round follows the first. */
  function next(after) {
    const at = labels.indexOf(after) + 1;
    const others = [...labels.slice(at), ...labels.slice(0, at)];
    const fewest = Math.min(...labels.filter((label) => label !== after).map(count));
    return others.find((label) => count(label) <= fewest);
  }

  function ink(now) {
    surface.show((strokes = now));
    saveButton.disabled = !strokes.length;
    undoButton.disabled = !strokes.length && !samples.length;
    fill(
      undoButton.lastChild,
      strokes.length || !samples.length ? "Undo" : `Take back ${samples.at(-1).label}`,
    );
  }

  function ask(label) {
    const done = labels.filter(count).length;
    const isSign = symbols.find((symbol) => symbol.label === label).kind === "sign";
    const state = (each) => ({ "aria-pressed": each === label, "data-done": count(each) > 0 });
    fill(prompt, (asked = label));
    fill(hint, isSign ? "Write the sign alone, without the dotted circle." : "Write this symbol.");
    fill(keys, symbolKeys(symbols, ask, state));
    fill(tally, `${done} of ${labels.length}`);
    set(progress, { value: done });
    ink([]);
    surface.element.focus({ preventScroll: true });
  }

  async function save() {
    const [label, missing] = [asked, labels.filter((each) => !count(each))];
    samples.push(await post("pad/collect", { script, writer, label, strokes: fromStart(strokes) }));
    if (missing.length === 1 && missing[0] === label)
      toast("That is every symbol. Go on for a second round, or stop.");
    ask(next(label));
  }

  async function undo() {
    if (strokes.length) return ink(strokes.slice(0, -1));
    await post("pad/withdraw", { sample: samples.at(-1).sample });
    const { label } = samples.pop();
    ask(labels.includes(label) ? label : asked);
  }

  const saveButton = button("Save and next", () => attempt(place, save), {
    look: "primary",
    title: "Enter",
  });
  const undoButton = button(h("span"), () => attempt(place, undo), {
    picture: "undo",
    title: "Ctrl+Z",
  });
  surface.onstroke = (stroke) => ink([...strokes, stroke]);
  shortcuts({
    Enter: () => saveButton.click(),
    "Ctrl+z": () => undoButton.click(),
    Escape: () => ink([]),
  });
  ask(asked);
  const writing = h(
    "section.card",
    h("div.prompted", h("div", prompt, hint), surface.element),
    place,
    h(
      "footer",
      undoButton,
      h(
        "div.row",
        button("Skip", () => ask(next(asked))),
        saveButton,
      ),
    ),
  );
  return h("div.split", writing, card("Symbols", tally, progress, keys));
}
