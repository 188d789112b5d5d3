// Matching letter shapes, each questioned one above its closest known one.

import { h } from "../common/dom.js";
import { card } from "../common/parts.js";

const CAUTION =
  "Any two hands have some close shapes, and one hand has some distant ones. " +
  "The pairs are for the eye and do not enter the score. Press one to see it on its pages.";

/** `find` is called with the pair that was pressed. */
export function letterPairs({ most_alike, least_alike }, find) {
  if (!most_alike.length) {
    return card(
      "Letter shapes",
      null,
      h("p.muted", "The pages have too few separate letters to pair."),
    );
  }
  const row = (title, pairs) => {
    const tile = (pair, index) =>
      h(
        "button.pair",
        { type: "button", "aria-label": `${title}, pair ${index + 1}`, onclick: () => find(pair) },
        h("img", { src: pair.questioned.picture, alt: "" }),
        h("img", { src: pair.known.picture, alt: "" }),
        pair.label && h("span", { lang: "ml" }, pair.label),
      );
    const sides = h("div.sides", h("small", "Questioned"), h("small", "Known"));
    return [h("h3", title), h("div.pairs", sides, pairs.map(tile))];
  };
  const matched = most_alike[0].label
    ? "Both shapes were read as the letter under them; check each by eye. "
    : "Pairs are matched by shape alone, so the two may be different letters. ";
  return card(
    "Letter shapes",
    null,
    row("Most alike", most_alike),
    row("Least alike", least_alike),
    h("small", matched, CAUTION),
  );
}
