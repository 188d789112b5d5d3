// The examiner's own opinion, and the report and export that carry it.

import { asSeen, download, get, post } from "../common/api.js";
import { button, field, form, select, submitButton, textarea } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { attempt, card, notice, toast, warnings } from "../common/parts.js";
import { runJob } from "../common/tasks.js";
import { PAPERS, fileName } from "../common/wording.js";
import { refresh } from "../common/navigation.js";
import { conclusionsCard, reviewCard } from "./conclusions.js";

// Unsaved wordings by case number, so that a look at the results loses nothing.
const drafts = new Map();
// The saved opinion that each of them was begun from.
const begunFrom = new Map();
window.addEventListener("beforeunload", (event) => drafts.size && event.preventDefault());

export async function opinionStep(file) {
  const { conclusion_scale } = await get("lab/settings");
  if (!drafts.has(file.number)) begunFrom.set(file.number, file.opinion);
  const review = h("div.stack", reviewCard(file));
  const text = textarea("opinion", drafts.get(file.number) ?? file.opinion, {
    rows: 8,
    "aria-label": "Opinion",
    placeholder: "In your own words. The report prints it apart from the software's figures.",
  });
  const [state, stale] = [h("small", { role: "status" }), h("div.place")];

  function track() {
    if (text.value.trim() === file.opinion) drafts.delete(file.number);
    else drafts.set(file.number, text.value);
    fill(state, drafts.has(file.number) ? "Not saved" : file.opinion && "Saved");
    const advice = "The results have changed since this opinion. Save it again if it still stands.";
    const elsewhere = "This opinion was saved elsewhere while you wrote. Saving yours replaces it.";
    fill(
      stale,
      !file.opinion_current && warnings([advice]),
      begunFrom.get(file.number) !== file.opinion &&
        notice("warning", h("b", elsewhere), h("p.prose", file.opinion)),
    );
  }

  async function save({ opinion }) {
    try {
      // The cards beside it name the case by this object, and so go on from this saving.
      Object.assign(file, await post("cases/opinion", { ...asSeen(file), opinion }));
    } catch (error) {
      const now = await get("cases/show", { case: file.number });
      if (now.version === file.version) throw error;
      toast("Not saved: the case was changed elsewhere. Read it again, and then save.");
      return refresh();
    }
    begunFrom.set(file.number, file.opinion);
    fill(review, reviewCard(file));
    track();
  }

  text.oninput = track;
  track();
  const kept = h("small", "Earlier wordings stay in the audit log.");
  const editor = form([stale, text], [kept, submitButton("Save the opinion")], save);
  return h(
    "div.split",
    h("div.stack", conclusionsCard(file, conclusion_scale), card("Your opinion", state, editor)),
    h("div.stack", review, outputs(file)),
  );
}

function outputs(file) {
  const [place, paper] = [h("div.place"), select(PAPERS, "")];
  const make = (route, suffix) => () =>
    attempt(place, async () => {
      if (drafts.has(file.number)) throw new Error("The opinion has changes. Save it first.");
      const made = await runJob(place, route, { case: file.number, paper: paper.value || null });
      await download(`case-${fileName(file.number)}.${suffix}`, `files/${made.sha256}`);
      fill(place, warnings(made.warnings));
    });
  const { examinations, groupings, charts, views, readings, conclusions } = file;
  const work = [examinations, groupings, charts, views, readings, conclusions];
  const options = { picture: "download", disabled: !work.flat().length };
  return card(
    "Report",
    null,
    h(
      "p",
      options.disabled
        ? "There is no examination, chart or conclusion to report yet."
        : "It covers every examination, and all your own work in the case.",
    ),
    field("Paper", paper),
    button("Download the PDF", make("cases/report", "pdf"), options),
    button("Download the export", make("cases/export", "zip"), options),
    h(
      "small",
      "The export is one archive: originals, results, cuttings, audit entries, report and checksums.",
    ),
    place,
  );
}
