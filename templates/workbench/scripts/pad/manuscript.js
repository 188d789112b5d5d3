// A picture under the pad, to trace from. It is no exhibit, and the lab does not keep it.

import { address, get, upload } from "../common/api.js";
import { button, segments } from "../common/controls.js";
import { fill, h, svg } from "../common/dom.js";
import { picker } from "../common/dropping.js";

/**
 * The picture's tools. It is kept as `sheet.picture`, with the view of it, across screens.
 * `onlay` is told whether there is a picture.
 */
export function manuscriptTools(surface, sheet, act, onlay) {
  const { stage } = surface;
  const tools = h("div.row");

  function use(tool) {
    stage.tool = tool;
    stage.element.classList.toggle("drawing", Boolean(tool));
  }

  function lay() {
    const { href, width, height, view } = sheet.picture ?? {};
    use(surface);
    stage.movable = Boolean(href);
    stage.element.classList.toggle("tracing", stage.movable);
    onlay(stage.movable);
    fill(surface.backdrop, href && svg("image", { href, width, height }));
    if (!href) {
      stage.frame(null);
      stage.show({ x: 0, y: 0, scale: 1 });
      const load = ([chosen]) => chosen && act(async () => change(await pictureOf(chosen)));
      fill(tools, picker("Trace a picture", load, {}, { picture: "picture" }));
      return;
    }
    stage.frame([0, 0, width, height]);
    if (view) stage.show(view);
    const modes = segments(
      "Tool",
      [
        [surface, "Write"],
        [null, "Move"],
      ],
      surface,
      use,
    );
    const remove = button("Remove", () => act(() => change(null)), { look: "quiet" });
    const title = "Show where the last addition ended";
    const back = button("My place", toLastAddition, { look: "quiet", title });
    fill(tools, modes, stage.zoomButtons(), back, remove);
  }

  /** Its end goes to the left of the middle, which leaves room to go on with the line. */
  function toLastAddition() {
    const points = sheet.trail.at(-1)?.flat();
    if (!points) return stage.fit();
    const { scale } = stage.view;
    const end = points.reduce((most, [x]) => Math.max(most, x), -Infinity);
    const y = points.reduce((sum, point) => sum + point[1], 0) / points.length;
    stage.show({ x: end + stage.element.clientWidth / 4 / scale, y, scale });
  }

  /** Ink is in the picture's pixels, so what is on the pad goes into the text first. */
  async function change(picture) {
    await sheet.add();
    URL.revokeObjectURL(sheet.picture?.href);
    sheet.picture = picture;
    lay();
    sheet.onchange();
  }

  stage.onchange = (view) => sheet.picture && (sheet.picture.view = view);
  lay();
  return tools;
}

/** In colour if the browser can read the file; TIFF, PDF and HEIC come grey from the server. */
async function pictureOf({ file, name }) {
  const bitmap = await createImageBitmap(file).catch(() => null);
  if (bitmap)
    return { href: URL.createObjectURL(file), width: bitmap.width, height: bitmap.height };
  try {
    const route = `files/${await upload(file)}/1`;
    return { ...(await get(route)), href: address(`${route}/picture`) };
  } catch (error) {
    throw new Error(`${name}: ${error.message.replace("This file: ", "")}`);
  }
}
