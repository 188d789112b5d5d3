// How numbers, times and pages are written. The report writes them the same way.

import { lab } from "./api.js";

export const PAPERS = [
  ["", "The lab's usual"],
  ["a4", "A4"],
  ["letter", "Letter"],
];

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** In local time, with its offset from UTC. */
export function moment(time) {
  const ahead = -new Date(time).getTimezoneOffset();
  const shifted = (from, minutes) => new Date(from + minutes * 60_000).toISOString();
  const [local, offset] = [shifted(Date.parse(time), ahead), shifted(0, Math.abs(ahead))];
  return `${local.slice(0, 10)} ${local.slice(11, 16)} (UTC${ahead < 0 ? "-" : "+"}${offset.slice(11, 16)})`;
}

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

export const isSignature = ({ kind }) =>
  lab.kinds.some(({ name, by_specimens }) => name === kind && by_specimens);

/** A page of a case's result is given the `title` that the report has for it. */
export function pageTitle(page) {
  const name = page.title ?? page.item ?? page.exhibit ?? page.file.split(/[/\\]/).at(-1);
  if (page.title || page.item) return name;
  const where = page.region ? `, region ${page.region}` : "";
  return `${name}${page.page > 1 ? `, page ${page.page}` : ""}${where}`;
}

/** A name as part of a download's name, on any system. */
export const fileName = (name) => name.replace(/[\p{Cc}\s"*/:<>?\\|]+/gu, "-").slice(0, 60);
