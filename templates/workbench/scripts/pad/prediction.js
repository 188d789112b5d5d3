// Early prediction: what the Malayalam letter under the pen may become. It is only ever a hint.

import { post } from "../common/api.js";
import { fill, h } from "../common/dom.js";

const PAUSE_MILLISECONDS = 50;
const SHOWN = 3;

/** Gives its `element`; call `follow` with the growing stroke, and `end` when the pen lifts. */
export function earlyPrediction(script) {
  const element = h("div.prediction", { "aria-label": "Early prediction" });
  let latest = null;
  let asking = false;

  async function follow(stroke) {
    latest = stroke;
    if (asking || script !== "malayalam") return;
    asking = true;
    for (let asked = 0; latest && latest.length !== asked;) {
      const [current, strokes] = [latest, [[...latest]]];
      asked = current.length;
      // A failure shows when the stroke is read.
      const found = await post("pad/predict", { script, strokes }).catch(() => []);
      const labels = found.slice(0, SHOWN).map(({ label }) => h("span.glyph", label));
      if (latest === current) fill(element, labels.length > 0 && [h("small", "Becoming"), labels]);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
    }
    asking = false;
  }

  function end() {
    latest = null;
    fill(element);
  }

  return { element, follow, end };
}
