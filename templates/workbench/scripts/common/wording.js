// How numbers, times and pages are written. The report writes them the same way.

export const PAPERS = [
  ["", "The lab's usual"],
  ["a4", "A4"],
  ["letter", "Letter"],
];

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export const moment = (time) => `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;

/** An exact half goes to the even digit, as in the report. */
export function fixed(value, digits) {
  const half = value.toFixed(digits + 20).match(/^(.*[02468])50{19}$/);
  return half ? half[1] : value.toFixed(digits);
}

/** A rate that is not zero is never written as zero. */
export const percent = (share) =>
  share > 0 && share < 0.0005 ? "under 0.1%" : `${fixed(100 * share, 1)}%`;

/** The larger of a ratio and its reciprocal, to two figures. */
export const ratio = (log10) => number(Number((10 ** Math.abs(log10)).toPrecision(2)));

export const signedRatio = (log10) =>
  log10 < 0 && ratio(log10) !== "1" ? `1/${ratio(log10)}` : ratio(log10);

export function pageTitle(page) {
  const name = page.exhibit ?? page.file.split(/[/\\]/).at(-1);
  return page.page > 1 ? `${name}, page ${page.page}` : name;
}

/** A name as part of a download's name, on any system. */
export const fileName = (name) => name.replace(/[\p{Cc}\s"*/:<>?\\|]+/gu, "-").slice(0, 60);
