// The examiner's conclusion on each question, and the reviewer's agreement.

import { asSeen, post } from "../common/api.js";
import { ask, button, field, segments, select, textarea } from "../common/controls.js";
import { h } from "../common/dom.js";
import { link, refresh } from "../common/navigation.js";
import { badge, card, warnings } from "../common/parts.js";
import { moment } from "../common/wording.js";
import { nameInput } from "../sheets/chooser.js";
import { askParticulars } from "./particulars.js";

export function conclusionsCard(file, scale) {
  const entry = (each, index) => {
    const stale = "The results have changed since this conclusion. Save it again if it still stands.";
    return h(
      "li.stack",
      h(
        "header",
        h("h3", `${index + 1}. ${each.question}`),
        h(
          "div.row",
          button("Change", () => askConclusion(file, scale, each), { look: "quiet" }),
          button("Remove", () => askRemoval(file, each), { look: "quiet" }),
        ),
      ),
      h("div.finding", h("p", each.conclusion), h("p.prose", each.reasons)),
      !each.current && warnings([stale]),
    );
  };
  const add = button("Add a conclusion", () => askConclusion(file, scale), { picture: "plus" });
  const none = "None yet. Give one for each question that you were asked, with your reasons.";
  const { conclusions } = file;
  const list = conclusions.length
    ? h("ul.conclusions", conclusions.map(entry))
    : h("p.muted", none);
  return card("Conclusions", add, list);
}

export function reviewCard(file) {
  const { review, reviewer } = file;
  const action = reviewer
    ? button("Record the review", () => askReview(file))
    : button("Name a reviewer", () => askParticulars(file));
  const stale = "The case has changed since, so the report prints this review as out of date.";
  const verdict =
    review && badge(review.agrees ? "good" : "error", review.agrees ? "Agrees" : "Does not agree");
  return card(
    "Review",
    verdict,
    review
      ? [
          h("p", review.reviewer, h("small", ` · ${moment(review.made_at)}`)),
          h("p.prose", review.remarks),
          !review.current && warnings([stale]),
        ]
      : h("p.muted", reviewer ? `${reviewer} has not reviewed it yet.` : "No reviewer is named."),
    action,
  );
}

/** A question for each comparison that stands. */
function usualQuestions(file) {
  const asked = file.results
    .filter(({ state, writer }) => state === "stands" && writer)
    .map(({ writer, title }) => `Did ${writer} write ${title}?`);
  return asked.filter((each) => !file.conclusions.some(({ question }) => question === each));
}

function askConclusion(file, scale, earlier) {
  const terms = [["", "Choose"], ...scale.map((term) => [term, term])];
  const question = nameInput("question", earlier?.question, usualQuestions(file), {
    required: true,
  });
  const own = h("a", { href: link("settings") }, "The lab can set its own scale.");
  const dialog = ask({
    title: earlier ? "Change the conclusion" : "Add a conclusion",
    fields: [
      field("Question", question),
      field(
        "Conclusion",
        select(terms, earlier?.conclusion, { name: "conclusion", required: true }),
        own,
      ),
      field(
        "Reasons",
        textarea("reasons", earlier?.reasons, { rows: 8, required: true }),
        "You can refer to the charts' observations by their numbers.",
      ),
    ],
    action: "Save",
    async submit(values) {
      await post("cases/conclude", { ...asSeen(file), id: earlier?.id, ...values });
      refresh();
    },
  });
  own.onclick = () => dialog.close();
}

function askRemoval(file, { id, question }) {
  ask({
    title: "Remove this conclusion?",
    about: `${question} It leaves the report, and stays in the case's history.`,
    action: "Remove",
    look: "danger",
    async submit() {
      await post("cases/remove_conclusion", { ...asSeen(file), id });
      refresh();
    },
  });
}

function askReview(file) {
  const views = [
    [true, "I agree"],
    [false, "I do not agree"],
  ];
  let agrees = null;
  ask({
    title: `Review by ${file.reviewer}`,
    about: "It is given on the whole case, as it was when this screen was opened.",
    fields: [
      segments("Agreement", views, agrees, (value) => (agrees = value)),
      field("Remarks", textarea("remarks", "", { rows: 4 })),
    ],
    action: "Record",
    async submit({ remarks }) {
      if (agrees === null) throw new Error("Say whether you agree.");
      await post("cases/review", { ...asSeen(file), agrees, remarks });
      refresh();
    },
  });
}
