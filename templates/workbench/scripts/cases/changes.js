// What has happened in a case since an examination, and would make it come out otherwise now.

import { pageTitle } from "../common/wording.js";
import { sameSheet } from "../sheets/pictures.js";

const AGAIN = "after this examination. Examine again to take that in.";

/** The exhibit that a page was read from, whatever it is labelled now. */
export function exhibitOf(file, { exhibit, sha256 }) {
  const named = (each) => [each.label, ...each.former_labels].includes(exhibit);
  return file.exhibits.find((each) => each.sha256 === sha256 && named(each));
}

export function changesSince(file, made, asked) {
  const pages = [asked, ...(made.task === "compare" ? made.known : [])];
  const now = (page) => file.instructed.find((each) => sameSheet(each, page))?.instructions;
  const overruled = (page) => written(page.instructions) !== written(now(page));
  const stands = (page) => (item) =>
    item.label === page.item &&
    String(item.region) === String(page.region) &&
    Boolean(item.writer) === Boolean(page.writer);
  const reshaped = (page) => page.item && !file.items.some(stands(page));
  const matters = ({ field }) => ["role", "writer", "kind"].includes(field);
  const corrected = ({ after, changes }) => after >= made.number && changes.some(matters);
  return [
    ...pages
      .filter((page) => exhibitOf(file, page)?.withdrawn)
      .map((page) => `Exhibit ${page.exhibit} was withdrawn after it was examined.`),
    ...pages
      .filter(overruled)
      .map((page) => `The instructions for ${pageTitle(page)} were changed ${AGAIN}`),
    ...pages.filter(reshaped).map((page) => `Item ${page.item} was changed or removed ${AGAIN}`),
    ...file.corrections
      .filter(corrected)
      .map(({ exhibit }) => `Exhibit ${exhibit} was corrected ${AGAIN}`),
  ];
}

/** An item's outline is recorded among a page's instructions, and is none of the page's own. */
function written(instructions) {
  const isSet = ([name, value]) => name !== "keep" && value !== null && value.length !== 0;
  return JSON.stringify(Object.entries(instructions ?? {}).filter(isSet));
}
