// The pages that the examiner works on: their names, their full pictures, and cuttings from them.

import { address, blob, get } from "../common/api.js";
import { fill, set, svg } from "../common/dom.js";

const PICTURES_HELD = 6;
const pictures = new Map();

export const sheetKey = ({ sha256, page }) => `${sha256}/${page}`;

export const sameSheet = (one, other) => sheetKey(one) === sheetKey(other);

/** What a call needs to name the sheet. */
export const naming = ({ exhibit, sample, page }) =>
  exhibit == null ? { sample } : { exhibit, page };

export function sheetTitle({ item, exhibit, sample, page }) {
  const name = item ?? exhibit ?? `Sample ${sample}`;
  return page > 1 && !item ? `${name}, page ${page}` : name;
}

/** Gives the page's size, scale and instructions, and `href`: its picture, in colour and whole. */
export async function openSheet(sheet) {
  const key = sheetKey(sheet);
  const made = () => blob(`files/${key}/original`).then(URL.createObjectURL);
  const picture = pictures.get(key) ?? made();
  pictures.delete(key);
  pictures.set(key, picture);
  picture.catch(() => pictures.delete(key));
  if (pictures.size > PICTURES_HELD) {
    const [oldest, held] = pictures.entries().next().value;
    pictures.delete(oldest);
    held.then(URL.revokeObjectURL, () => {});
  }
  const [about, href] = await Promise.all([aboutSheet(sheet), picture]);
  return { ...about, href };
}

export const aboutSheet = (sheet) => get(`files/${sheetKey(sheet)}`);

/** Put a page on a stage, in its own pixels, and upright if the examiner has said which way. */
export async function showSheet(stage, sheet) {
  const asked = (stage.wanted = sheet);
  // Nothing may be drawn on the last page, and then be taken as drawn on this one.
  stage.use(stage.tool);
  fill(stage.content);
  set(stage.element, { "aria-busy": true, inert: true });
  const about = await openSheet(sheet).finally(() => {
    if (stage.wanted === asked) stage.element.ariaBusy = null;
  });
  if (stage.wanted !== asked) return null;
  stage.element.inert = false;
  const { width, height, href } = about;
  fill(stage.content, svg("image.page", { href, width, height, preserveAspectRatio: "none" }));
  stage.orient(upright(about));
  stage.frame([0, 0, width, height]);
  return about;
}

export const upright = ({ instructions }) => ({
  turn: instructions.turn ?? 0,
  flip: instructions.flip ?? false,
});

export const cuttingAddress = (cutting) =>
  address(`files/${sheetKey(cutting)}/cutting`, { region: cutting.region.join() });

/** Takes the page's pixels to those of a cutting that is flipped, turned, scaled and centred. */
export function placing({ region, turn, flip }, scale = 1, centre = [0, 0]) {
  const [x, y, width, height] = region;
  return new DOMMatrix()
    .translate(...centre)
    .rotate(turn)
    .scale(flip ? -scale : scale, scale)
    .translate(-x - width / 2, -y - height / 2);
}

export function through(matrix, [x, y]) {
  const point = new DOMPoint(x, y).matrixTransform(matrix);
  return [point.x, point.y];
}

export const corners = ([x, y, width, height]) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];

export function boxAround(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return [left, top, Math.max(...xs) - left, Math.max(...ys) - top];
}

export const placedBox = (cutting, matrix) =>
  boxAround(corners(cutting.region).map((corner) => through(matrix, corner)));

export const holds = ([x, y, width, height], [across, down]) =>
  across >= x && across <= x + width && down >= y && down <= y + height;

/** A cutting, upright and `height` pixels high unless that makes it wider than `widest`. */
export function cuttingPicture(cutting, height, widest = 4 * height) {
  const matrix = placing(cutting);
  const box = placedBox(cutting, matrix);
  const zoom = Math.min(height / box[3], widest / box[2]);
  const [x, y, across, down] = cutting.region;
  const image = svg("image", { href: cuttingAddress(cutting), x, y, width: across, height: down });
  const size = { viewBox: box.join(" "), width: box[2] * zoom, height: box[3] * zoom };
  const element = svg("svg.cutting", size, svg("g", { transform: matrix }, image));
  return { element, matrix, box, zoom };
}
