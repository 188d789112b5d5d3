// The scripts that the pad reads.

import { segments } from "../common/controls.js";
import { go } from "../common/navigation.js";
import { warnings } from "../common/parts.js";

const TITLES = { malayalam: "Malayalam", grantha: "Grantha", ethiopic: "Ethiopic" };
let last = "malayalam";

/** The one that the address names, else the one last used. */
export function scriptOf(at) {
  return (last = Object.hasOwn(TITLES, at.script) ? at.script : last);
}

export function scriptChooser(screen, script) {
  return segments("Script", Object.entries(TITLES), script, (to) => go(screen, { script: to }));
}

export function fontWarning(script, about) {
  const remedy = `Install Noto Sans ${TITLES[script]}, then start the workbench again.`;
  return !about.has_font && warnings([`This machine has no ${TITLES[script]} font. ${remedy}`]);
}
