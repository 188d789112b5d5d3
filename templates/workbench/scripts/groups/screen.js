// Which pages share a writer: a case's exhibits, a writer's specimens, or files dropped here.

import { download, get } from "../common/api.js";
import { button, field, select } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { dropZone } from "../common/dropping.js";
import { go, link } from "../common/navigation.js";
import { attempt, empty, heading, warnings } from "../common/parts.js";
import { runJob, withTask } from "../common/tasks.js";
import { moment } from "../common/wording.js";
import { lapsedNotice } from "../cases/findings.js";
import { groupingView } from "./result.js";

// They outlast a change of screen, as the work does.
const [place, shown] = [h("div.place"), h("div.stack")];

export async function groupsScreen(at) {
  if (at.case) return ofCase(at);
  const [cases, writers] = await Promise.all([get("cases"), get("writers")]);
  const several = writers.filter(({ pages }) => pages > 1).map(({ writer }) => [writer, writer]);
  const whose = select(several, null);
  const numbers = [["", "Choose a case"], ...cases.map(({ number }) => [number, number])];
  const onchange = ({ target }) => go("groups", { case: target.value });
  return [
    heading(
      "Groups",
      "Which pages seem to share a writer?",
      cases.length > 0 && select(numbers, "", { "aria-label": "Group the exhibits of a case", onchange }),
    ),
    dropZone(
      "Drop a series of letters",
      "The lab keeps nothing of this. To keep and log the result, add the letters to a case.",
      (chosen) => run(chosen, null),
    ),
    several.length > 0 &&
      h(
        "div.row.asking",
        field("Or check that an enrolled writer's specimens agree", whose),
        button("Check specimens", () => run([], whose.value)),
      ),
    place,
    shown,
  ];
}

function run(chosen, writer) {
  const work = async (task) => {
    fill(shown);
    const { files, refused } = await task.upload(chosen);
    if (refused.length) throw new Error(refused.map(({ reason }) => reason).join("\n"));
    const made = await task.run("groups/files", { files, writer });
    const save = (label, name, sha256) =>
      button(label, () => attempt(place, () => download(name, `files/${sha256}`)), { picture: "download" });
    const saving = [save("Report", "groups.pdf", made.report), save("Matrix", "groups.csv", made.matrix)];
    fill(shown, warnings(made.warnings), groupingView(made.grouping, saving));
    shown.scrollIntoView();
  };
  return attempt(place, () => withTask(place, work));
}

async function ofCase(at) {
  const [file, sheets] = await Promise.all([
    get("cases/show", { case: at.case, present_labels: true }),
    get("cases/sheets", { case: at.case }),
  ]);
  const writers = new Set([...sheets, ...file.items].map(({ writer }) => writer).filter(Boolean));
  const questions = [
    ["", "Which pages share a writer?"],
    ...[...writers].map((writer) => [writer, `Do the specimens of ${writer} agree?`]),
  ];
  const [question, progress] = [select(questions, "", { "aria-label": "Question" }), h("div.place")];
  const start = () =>
    attempt(progress, async () => {
      const body = { case: file.number, writer: question.value || null };
      const made = await runJob(progress, "groups/case", body);
      if (progress.isConnected) go("groups", { case: file.number, grouping: made.id });
    });
  const chosen = file.groupings.find(({ id }) => String(id) === at.grouping) ?? file.groupings.at(-1);
  const standing = (id) => file.results.find(({ grouping }) => grouping === id);
  const earlier = file.groupings.map(({ id, writer, made_at }) => [
    String(id),
    `${id}. ${writer ?? "Series"}, ${moment(made_at)} (${standing(id).state})`,
  ]);
  const onchange = ({ target }) => go("groups", { case: file.number, grouping: target.value });
  const above = { title: file.number, href: link("cases", { case: file.number }) };
  const about = "The result is kept in the case, logged, and printed in its report.";
  const later = chosen && link("groups", { case: file.number, grouping: standing(chosen.id).superseded_by });
  const gone = chosen && lapsedNotice(standing(chosen.id), later);
  return [
    heading("Groups", about, [question, button("Group", start, { look: "primary" })], above),
    progress,
    chosen
      ? groupingView(chosen, select(earlier, String(chosen.id), { "aria-label": "Grouping", onchange }), gone)
      : empty("groups", "Nothing has been grouped yet", "Choose the question, and press Group."),
  ];
}
