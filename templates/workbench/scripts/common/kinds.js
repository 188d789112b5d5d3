// The choice among the lab's kinds of writing.

import { lab } from "./api.js";
import { field, select } from "./controls.js";

export const kindOf = (name) => lab.kinds.find((each) => each.name === name);

/** `offered` picks the kinds. With a label for `none`, the choice may be left to the files. */
export function kindField(chosen, { offered = () => true, none } = {}) {
  const kinds = lab.kinds.filter(offered).map(({ name, title }) => [name, title]);
  const choices = none ? [["", none], ...kinds] : kinds;
  return field("Kind", select(choices, chosen ?? "", { name: "kind" }));
}

/** A file shows by itself whether it is a scan or pen input, but not that it is a signature. */
export const statedKindField = (chosen) =>
  kindField(kindOf(chosen)?.by_specimens ? chosen : "", {
    offered: (kind) => kind.by_specimens,
    none: "Running text",
  });
