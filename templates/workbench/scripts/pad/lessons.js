// What the user's own model has been taught, and taking a lesson back.

import { get, post } from "../common/api.js";
import { button } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { attempt, card } from "../common/parts.js";
import { counted } from "../common/wording.js";

const SHOWN = 24;

/** Gives its `element`, and `update` to call when the sheet has changed. */
export function lessonsCard(sheet, about) {
  const [count, list, place] = [h("small", { role: "status" }), h("div.stack"), h("div.place")];
  const taught = () =>
    sheet.corrections
      .map(({ lesson }) => lesson)
      .filter(Boolean)
      .join();
  let seen = taught();

  function show({ lessons, model }, most = SHOWN) {
    const key = ({ sample, label }) =>
      button([h("span.glyph", label), "×"], () => attempt(place, () => forget(sample)), {
        look: "key",
        title: "Forget this lesson",
        "aria-label": `Forget ${label}`,
      });
    const more =
      lessons.length > most &&
      button("All", () => show({ lessons, model }, Infinity), { look: "quiet" });
    fill(count, counted(lessons.length, "lesson"));
    fill(
      list,
      lessons.length
        ? [h("div.keys", lessons.toReversed().slice(0, most).map(key), more), h("code", model)]
        : h("small", "Each correction that you make is learnt at once, and can be forgotten here."),
    );
  }

  async function forget(sample) {
    await post("pad/withdraw", { sample });
    for (const each of sheet.corrections) if (each.lesson === sample) each.lesson = null;
    await Promise.all([reload(), sheet.reread()]);
  }

  async function reload() {
    show(await get("pad", { script: sheet.script }));
  }

  show(about);
  return {
    element: card("Your own model", count, list, place),
    update() {
      if (seen !== taught()) attempt(place, reload);
      seen = taught();
    },
  };
}
