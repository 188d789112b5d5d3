// Calibrating the lab on a reference population.

import { get } from "../common/api.js";
import { button } from "../common/controls.js";
import { h } from "../common/dom.js";
import { dropZone } from "../common/dropping.js";
import { link, refresh } from "../common/navigation.js";
import { attempt, empty, heading, toast } from "../common/parts.js";
import { withTask } from "../common/tasks.js";
import { askWhose } from "../writers/attribution.js";
import { validation } from "./validation.js";

// It outlasts a change of screen, as the work does.
const place = h("div.place");

export async function calibrationScreen() {
  const record = await get("lab/calibration");
  const own = button("Calibrate on the enrolled writers", () => calibrate());
  const zone = dropZone(
    "Drop a reference population",
    "A folder with a sub-folder for each writer, in the script and capture of your casework.",
    (chosen) => askWhose(chosen, "Calibrate on", calibrate),
    { files: false },
  );
  const none = empty(
    "calibration",
    "This lab is not calibrated",
    "Until it is, comparisons give a score but no likelihood ratio, and no error rates are established.",
    h("a", { href: link("collect") }, "Print a form for collecting samples"),
  );
  return [
    heading(
      "Calibration",
      "What turns a score into a likelihood ratio, and how often that misleads.",
      own,
    ),
    zone,
    place,
    record ? validation(record) : none,
  ];
}

async function calibrate(chosen) {
  const work = async (task) => {
    const { files, refused } = chosen ? await task.upload(chosen) : { refused: [] };
    if (refused.length) throw new Error(refused.map(({ reason }) => reason).join("\n"));
    await task.run("lab/calibrate", { files });
    toast("The lab is calibrated.");
    if (place.isConnected) refresh();
  };
  await attempt(place, () => withTask(place, work));
}
