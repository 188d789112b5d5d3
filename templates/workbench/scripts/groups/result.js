// A grouping: its finding, its matrix, and the pages of each group.

import { h } from "../common/dom.js";
import { card, notice, warnings } from "../common/parts.js";
import { pageTile } from "../common/tiles.js";
import { counted, signedRatio } from "../common/wording.js";
import { matrixView } from "./matrix.js";

/** With a notice that it is `gone`, the grouping itself is folded away. */
export function groupingView(grouping, actions, gone) {
  const { pages, groups, order, writer, agree, finding } = grouping;
  const title = writer ? `Do the specimens of ${writer} agree?` : "Which pages share a writer?";
  const tone = agree ? "good" : agree === false || !groups.length ? "warning" : "note";
  const withheld = grouping.withheld.map(
    ({ reason, pairs }) => `No ratio for ${counted(pairs, "pair")}. ${reason}`,
  );
  const tile = (at) => {
    const page = pages[at];
    const notes = [
      `Page ${at + 1} of the matrix`,
      page.duplicate_of && `The same writing as ${page.duplicate_of}; counted once.`,
      groups.length > 0 && page.status === "ok" && page.withheld,
    ];
    return pageTile(page, notes.map((note) => note && h("small", note)));
  };
  const section = (name, about, places) =>
    places.length > 0 && h("section.group", h("h3", name), h("small", about), h("ul.tiles", places.map(tile)));
  const ungrouped = [...pages.keys()].filter((at) => pages[at].group === null);
  const found = [
    notice(tone, finding),
    warnings(withheld),
    order.length > 1 && matrixView(grouping),
    groups.map((group) =>
      section(`Group ${group.number}`, aboutGroup(group), order.filter((at) => group.pages.includes(at))),
    ),
    section("Not grouped", "", ungrouped),
  ];
  const folded = gone && [gone, h("details", h("summary", "As it was made"), found)];
  return card(title, actions, folded || found);
}

function aboutGroup({ weakest, near, unweighed }) {
  return [
    weakest === null ? "Alone." : `The lowest ratio within it is ${signedRatio(weakest)}.`,
    near.length > 0 && `Also like group ${near.join(", ")}, too weakly to join.`,
    unweighed.length > 0 && `Not weighed against ${counted(unweighed.length, "other group")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
