// A case's exhibits: receiving, viewing and withdrawing them.

import { download, post } from "../common/api.js";
import { ask, button, field, input, segments, select } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { dropZone } from "../common/dropping.js";
import { link, refresh } from "../common/navigation.js";
import { attempt, badge, card, facts, notice, toast, warnings } from "../common/parts.js";
import { withTask } from "../common/tasks.js";
import { thumbnail } from "../common/tiles.js";
import { counted, moment, pageTitle } from "../common/wording.js";

// What was found wrong with the files last added, by case number.
const remarks = new Map();

export function exhibitsStep(file) {
  const about = "Questioned or known writing. Each file is kept byte for byte under its hash.";
  return [
    file.request && notice("note", h("b", "Request. "), h("span.prose", file.request)),
    dropZone("Drop exhibits here", about, (chosen) => describe(file, chosen), { folders: false }),
    warnings(remarks.get(file.number) ?? []),
    ["questioned", "known"].map((role) => {
      const exhibits = file.exhibits.filter((exhibit) => exhibit.role === role);
      const none = {
        questioned: "None yet. Add the writing whose writer is in question.",
        known: "None. You can also compare with the lab's enrolled writers.",
      }[role];
      return card(
        role === "known" ? "Known writing" : "Questioned writing",
        null,
        exhibits.length
          ? h(
              "ul.exhibits",
              exhibits.map((each) => entry(file, each)),
            )
          : h("p.muted", none),
      );
    }),
  ];
}

function entry(file, exhibit) {
  const { label, withdrawn } = exhibit;
  const place = h("div.place");
  const name = exhibit.file.split(/[/\\]/).at(-1);
  const examine = link("cases", { case: file.number, step: "examine", exhibit: label });
  const actions = [
    exhibit.role === "questioned" && !withdrawn && h("a.button", { href: examine }, "Examine"),
    button("Save a copy", () => attempt(place, () => download(name, `files/${exhibit.sha256}`)), {
      look: "quiet",
    }),
    !withdrawn && button("Withdraw", () => withdraw(file, label), { look: "quiet" }),
  ];
  return h(
    "li",
    thumbnail({ ...exhibit, page: 1, exhibit: label }),
    h(
      "div.stack",
      h(
        "header",
        h(
          "div.row",
          h("h3", label),
          exhibit.description,
          withdrawn && badge("warning", "Withdrawn"),
        ),
        h("div.row", actions),
      ),
      facts({
        Writer: exhibit.writer,
        File: name,
        "Original or copy": { true: "Original", false: "Copy" }[exhibit.original],
        Source: exhibit.source,
        Date: exhibit.date,
        Added: moment(exhibit.added_at),
        "Withdrawn because": withdrawn,
      }),
      h("code", `SHA-256 ${exhibit.sha256}`),
      place,
    ),
  );
}

function describe(file, chosen) {
  const whose = h("div.place");
  const writer = field("Writer", input("writer", "", { required: true }));
  const roles = [
    ["questioned", "Questioned"],
    ["known", "Known"],
  ];
  const originals = [
    ["null", "Not stated"],
    ["true", "Original"],
    ["false", "Copy"],
  ];
  const label = input("label", "", { placeholder: "Automatic", disabled: chosen.length > 1 });
  ask({
    title: chosen.length > 1 ? `Add ${counted(chosen.length, "exhibit")}` : "Add an exhibit",
    about: h("span.clipped", chosen.map(({ name }) => name).join(", ")),
    fields: [
      segments("Role", roles, "questioned", (role) => fill(whose, role === "known" && writer)),
      whose,
      field("Description", input("description")),
      h(
        "div.columns",
        field("Label", label),
        field("Original or copy", select(originals, "null", { name: "original" })),
        field("Source", input("source", "", { placeholder: "Who supplied it" })),
        field("Date", input("date", "", { placeholder: "As it should be printed" })),
      ),
    ],
    action: "Add",
    submit: (values, place) => withTask(place, (task) => add(file, chosen, values, task)),
  });
}

async function add(file, chosen, values, task) {
  const { files, refused: pages } = await task.upload(chosen);
  const { writer, description, source, date } = values;
  const stated = { writer, description, source, date, original: JSON.parse(values.original) };
  const body = { case: file.number, files, ...stated, label: values.label || null };
  if (files.length) await task.run("cases/add", body, (done) => pages.push(...done));
  const received = new Set(pages.map((page) => page.exhibit).filter(Boolean));
  if (!received.size) throw new Error(pages.map((page) => page.reason).join("\n"));
  const said = (page) => [
    page.reason,
    ...page.warnings.map((text) => `${pageTitle(page)}: ${text}`),
  ];
  remarks.set(file.number, pages.flatMap(said));
  toast(`Received as ${[...received].join(", ")}.`);
  refresh();
}

function withdraw(file, label) {
  ask({
    title: `Withdraw exhibit ${label}?`,
    about: "It stays on the record and in past examinations, and takes no part in later ones.",
    fields: field("Reason", input("reason", "", { required: true })),
    action: "Withdraw",
    look: "danger",
    async submit({ reason }) {
      await post("cases/withdraw", { case: file.number, label, reason });
      remarks.delete(file.number);
      refresh();
    },
  });
}
