// Long work: its progress where it was started, and in the rail wherever the user goes.

import { get, post, upload } from "./api.js";
import { button } from "./controls.js";
import { fill, h, set } from "./dom.js";
import { refresh } from "./navigation.js";
import { attempt, toast } from "./parts.js";
import { number } from "./wording.js";

const POLL_MILLISECONDS = 250;
const places = {};
let uploading = 0;

window.addEventListener("beforeunload", (event) => uploading && event.preventDefault());

/** Show progress in `place` for as long as `work` takes, which is given the Task. */
export async function withTask(place, work) {
  const task = new Task();
  fill(place, task.meters[0]);
  document.querySelector("#activity").append(task.meters[1]);
  try {
    return await work(task);
  } finally {
    for (const meter of task.meters) meter.remove();
  }
}

export function runJob(place, route, body) {
  return withTask(place, (task) => task.run(route, body));
}

/** Where jobs from before a reload are shown. A screen that holds one is renewed at their end. */
export function resumed(...titles) {
  return titles.map((title) => (places[title] ??= h("div.place")));
}

/** Go on showing the jobs that were running when the page was loaded. */
export async function resumeTasks() {
  for (const job of await get("jobs")) {
    const [place] = resumed(job.title);
    attempt(place, async () => {
      await withTask(place, (task) => task.follow(job));
      toast(`${job.title} has finished.`);
      if (place.isConnected) refresh();
    });
  }
}

class Task {
  meters = [0, 1].map(() => {
    const stop = button("Stop", () => this.#stop(), { look: "quiet" });
    return h("div.meter", h("span", "Starting"), stop, h("progress", { "aria-label": "Progress" }));
  });
  #stopped = false;
  #job = null;

  /** Gives the `files` for a request, and a page's result for each that could not be sent. */
  async upload(chosen) {
    const files = [];
    const refused = [];
    uploading += 1;
    for (const [done, { file, ...named }] of chosen.entries()) {
      if (this.#stopped) break;
      this.#show("Reading files", done, chosen.length);
      try {
        files.push({ ...named, sha256: await upload(file) });
      } catch (error) {
        const reason = `${named.name}: ${error.message}`;
        refused.push({ file: named.name, page: 1, status: "error", reason, warnings: [] });
      }
    }
    uploading -= 1;
    if (this.#stopped) throw new Error("Stopped. Nothing was changed.");
    return { files, refused };
  }

  async run(route, body, onPages) {
    return this.follow(await post(route, body), onPages);
  }

  /** Gives the job's result. `onPages` gets its pages as they are done. */
  async follow(job, onPages = () => {}) {
    this.#job = job.job;
    if (this.#stopped) this.#stop();
    let since = 0;
    while (true) {
      since += job.pages.length;
      onPages(job.pages);
      this.#show(job.title, job.done, job.total);
      if (job.state === "done") return job.result;
      if (job.state === "failed") throw new Error(job.error);
      if (job.state === "stopped") throw new Error("Stopped. What was finished is kept.");
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      job = await get("jobs/show", { job: this.#job, since });
    }
  }

  #stop() {
    this.#stopped = true;
    return this.#job && post("jobs/stop", { job: this.#job });
  }

  #show(title, done, total) {
    const counting = total > 1;
    const text = counting ? `${title}: ${number(done)} of ${number(total)}` : title;
    for (const meter of this.meters) {
      meter.firstChild.textContent = this.#stopped ? "Stopping" : text;
      set(meter.lastChild, { max: total || 1, value: counting && done < total ? done : null });
    }
  }
}
