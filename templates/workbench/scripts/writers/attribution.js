// Whose writing each dropped file is. Folder names are a guess, which the user confirms.

import { ask, input } from "../common/controls.js";
import { h } from "../common/dom.js";
import { counted } from "../common/wording.js";

// These folders sort one signer's signatures, and name no writer.
const ORIGINS = /^(genuine|simulated|simulations|forged|forgeries)$/i;

/** Calls `proceed` with the files, each with its `writer`, and the values of any `more` fields. */
export function askWhose(chosen, action, proceed, { known = [], usual = "", more = null } = {}) {
  const groups = [...byFolder(chosen)];
  const rows = groups.map(([folder, files], index) => {
    const label = folder ? `Writer of ${folder}` : "Writer";
    const attributes = { required: true, maxlength: 200, list: "writers", "aria-label": label };
    const what = files.length === 1 ? files[0].name : `${files[0].name}, …`;
    return h(
      "div.whose",
      input(index, folder || usual, {
        ...attributes,
        pattern: ".*\\S.*",
        placeholder: "Name or code",
      }),
      h("div", h("b", counted(files.length, "file")), h("small", what)),
    );
  });
  const offered = h(
    "datalist",
    { id: "writers" },
    known.map((value) => h("option", { value })),
  );
  ask({
    title: "Whose writing is this?",
    about: "Files under one name count as one person's writing.",
    fields: [h(`div.list${more ? ".short" : ""}`, rows), offered, more],
    action: `${action} ${counted(chosen.length, "file")}`,
    submit(names) {
      const others = Object.entries(names).filter(([name]) => !(name in groups));
      const named = groups.flatMap(([, files], at) =>
        files.map((f) => ({ ...f, writer: names[at] })),
      );
      proceed(named, Object.fromEntries(others));
    },
  });
}

/** A lone folder with sub-folders is a collection of writers. Any other folder is one writer. */
function byFolder(chosen) {
  const paths = chosen.map(({ name }) => name.split("/").slice(0, -1));
  const isCollection =
    paths.every(([top]) => top === paths[0][0]) &&
    paths.some(([, sub]) => sub && !ORIGINS.test(sub));
  const groups = new Map();
  chosen.forEach((file, at) => {
    const folder = paths[at][isCollection ? 1 : 0] ?? "";
    if (!groups.has(folder)) groups.set(folder, []);
    groups.get(folder).push(file);
  });
  return groups;
}
