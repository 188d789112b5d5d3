// The audit log, and checking the lab against it.

import { get } from "../common/api.js";
import { button } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { link } from "../common/navigation.js";
import { attempt, empty, heading, notice, table, warnings } from "../common/parts.js";
import { runJob } from "../common/tasks.js";
import { counted, moment } from "../common/wording.js";

const SHOWN = 200;
const SUMMARISED = [
  "case",
  "label",
  "writer",
  "to",
  "file",
  "script",
  "reason",
  "found",
  "mark",
  "setting",
];

export async function auditScreen(at) {
  const last = Number(at.last) || SHOWN;
  const log = (await get("lab/audit", { case: at.case, last })).reverse();
  const about = "Every change, newest first. Each entry is sealed with the hash of the one before.";
  if (!log.length) {
    const when = "Enrolling, casework, calibrating, teaching and collecting all leave an entry.";
    return [heading("Audit log", about), empty("audit", "Nothing has been recorded yet", when)];
  }
  const place = h("div.place");
  const check = button("Verify the lab", () => attempt(place, () => verify(place)), {
    picture: "audit",
  });
  const above = at.case && { title: at.case, href: link("cases", { case: at.case }) };
  const earlier = link("audit", { ...at, last: last * 5 });
  return [
    heading(at.case ? "History of the case" : "Audit log", about, check, above),
    place,
    h(
      "section.card.log",
      table(["Entry", "Time", "User", "Action", "Details", "Hash"], log.map(row)),
      log.length === last && h("a", { href: earlier }, "Show earlier entries"),
    ),
  ];
}

function row({ entry, time, user, action, details, hash }) {
  const start = h("code", { title: hash }, hash.slice(0, 8));
  return [entry, h("time", moment(time)), user, h("b", action), summary(details), start];
}

function summary(details) {
  try {
    const logged = JSON.parse(details);
    const { label, title, question } = logged.record ?? logged.was ?? {};
    const changes = logged.correction?.changes.map((c) => `${c.field} “${c.was}” to “${c.now}”`);
    const own = { title, question, corrected: changes?.join(", ") };
    const values = { label, reason: logged.correction?.why, ...logged, ...own };
    if (changes) delete values.to;
    const named = [...SUMMARISED, ...Object.keys(own)].filter((key) => values[key]);
    return named.map((key) => h("span.detail", h("small", key), ` ${values[key]} `));
  } catch {
    return "Unreadable. Verify the lab.";
  }
}

async function verify(place) {
  const { problems, notes, originals, entries, audit_head } = await runJob(place, "lab/verify");
  const checked = `${counted(originals, "original")} and ${counted(entries, "change")} checked.`;
  const advice = "The lab does not verify. Keep it as it is, and restore a copy from a backup.";
  fill(
    place,
    problems.length
      ? notice(
          "error",
          h("b", advice),
          problems.map((problem) => h("p", problem)),
        )
      : notice("good", h("p", h("b", "Intact. "), checked), h("code", `Audit head ${audit_head}`)),
    warnings(notes),
  );
}
