// Choosing among a case's pages and items, or the pages of any enrolled writer.

import { get } from "../common/api.js";
import { ask, field, input } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { sheetTitle } from "./pictures.js";

const OTHER = "other";
// Enrolled writers whose pages were asked for, by case number.
const invited = new Map();

export const choiceKey = ({ item, exhibit, sample, page }) =>
  item ? `item ${item}` : exhibit == null ? `sample ${sample}` : `page ${page} of ${exhibit}`;

/** The pages of the case's exhibits, and of the enrolled writers whom it concerns. */
export async function sheetsOf(file) {
  const sheets = await get("cases/sheets", { case: file.number });
  const keys = new Set(sheets.map(choiceKey));
  return [...sheets, ...(invited.get(file.number) ?? []).filter((s) => !keys.has(choiceKey(s)))];
}

/** The case's items on these sheets, as choices. */
export const itemsOn = (file, sheets) =>
  file.items
    .filter((item) => sheets.some((sheet) => choiceKey(sheet) === choiceKey(item)))
    .map((item) => ({ ...item, item: item.label }));

/** `choices` gains the pages of a writer who is invited. `.show(choice)` sets it from outside. */
export function sheetChooser(file, choices, chosen, choose, label = "Sheet") {
  const made = h("select", { "aria-label": label });
  const option = (each) => {
    const whose = each.writer ?? "questioned";
    return h("option", { value: choiceKey(each) }, `${sheetTitle(each)} · ${whose}`);
  };
  const group = (title, test) =>
    choices.some(test) && h("optgroup", { label: title }, choices.filter(test).map(option));
  made.show = (choice) => {
    fill(
      made,
      group("Marked items", (each) => each.item),
      group("Exhibits", (each) => !each.item && each.exhibit != null),
      group("Enrolled pages", (each) => !each.item && each.exhibit == null),
      h("option", { value: OTHER }, "An enrolled writer…"),
    ).value = choiceKey((chosen = choice));
  };
  made.onchange = () => {
    const picked = choices.find((each) => choiceKey(each) === made.value);
    made.show(picked ?? chosen);
    if (picked) return choose(picked);
    invite(file, (pages) => {
      const keys = new Set(choices.map(choiceKey));
      choices.push(...pages.filter((page) => !keys.has(choiceKey(page))));
      made.show(pages[0]);
      choose(pages[0]);
    });
  };
  made.show(chosen);
  return made;
}

/** An input that offers `names`, and takes any other. */
export function nameInput(name, value, names, attributes) {
  const list = crypto.randomUUID();
  const options = [...new Set(names)].filter(Boolean).map((each) => h("option", { value: each }));
  return [input(name, value ?? "", { list, ...attributes }), h("datalist", { id: list }, options)];
}

async function invite(file, take) {
  const names = (await get("writers")).map(({ writer }) => writer);
  ask({
    title: "Pages of an enrolled writer",
    fields: field("Writer", nameInput("writer", "", names, { required: true })),
    action: "Open",
    async submit(values) {
      const enrolled = await get("writers/show", values);
      const pages = enrolled.map(({ sample, page, file, sha256, writer }) => {
        return { exhibit: null, sample, page, file, sha256, writer };
      });
      invited.set(file.number, [...(invited.get(file.number) ?? []), ...pages]);
      take(pages);
    },
  });
}
