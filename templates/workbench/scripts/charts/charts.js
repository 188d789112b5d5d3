// A case's comparison charts. Every change is saved as it is made.

import { noSheets } from "../cases/items.js";
import { post } from "../common/api.js";
import { ask, button, field, iconButton, input, select } from "../common/controls.js";
import { fill, h } from "../common/dom.js";
import { attempt, notice } from "../common/parts.js";
import { sheetsOf } from "../sheets/chooser.js";
import { finder } from "./finder.js";
import { chartRow } from "./row.js";

const FIRST_TITLE = "Comparison chart";
const HOW =
  "Drag on a cutting to draw an arrow, ending at what you mean. Arrows on other cuttings take the " +
  "same number; a second on one cutting begins a new observation.";
let unsaved = 0;
// A field is saved when the cursor leaves it, which neither Reload nor Back brings about.
const finishTyping = () => document.querySelector(".charting input:focus")?.blur();
window.addEventListener("hashchange", finishTyping);
window.addEventListener("beforeunload", (event) => {
  finishTyping();
  if (unsaved) event.preventDefault();
});

/** Add a row to the case's last chart, or to a first one. Gives the case as it then stands. */
export async function addRow(file, row) {
  const chart = file.charts.at(-1) ?? { title: FIRST_TITLE, rows: [] };
  const body = { case: file.number, ...chart, rows: [...chart.rows, row] };
  return (await post("cases/charts/put", body)).case;
}

export async function chartsStep(file) {
  const sheets = await sheetsOf(file);
  if (!sheets.length) return noSheets(file);
  const [editor, place] = [h("section.card.charting"), h("div.place")];
  const state = h("small", { role: "status" });
  const { charts } = file;
  let chart = charts.at(-1) ?? { title: FIRST_TITLE, rows: [] };
  let saving = Promise.resolve();
  const editing = {
    active: null,
    save,
    redraw,
    reveal: (c) => attempt(place, () => found.reveal(c)),
  };
  const found = finder(file, sheets, adding);
  editor.oninput = ({ target }) => target.type === "text" && fill(state, "Press Enter to save");

  /** Savings take turns, since each names the revision that the one before made. */
  function save() {
    const mine = chart;
    unsaved += 1;
    fill(state, "Saving");
    const send = async () => {
      const sent = mine.rows.flatMap((row) => row.cuttings);
      const { made } = await post("cases/charts/put", { case: file.number, ...mine });
      Object.assign(mine, { id: made.id, revision: made.revision });
      // The lab says whose each cutting is, which decides its side, and what its scale is.
      made.rows
        .flatMap((row) => row.cuttings)
        .forEach(({ writer, item, pixels_per_mm }, at) =>
          Object.assign(sent[at], { writer, item, pixels_per_mm }),
        );
      if (!charts.includes(mine)) charts.push(mine);
      fill(place);
      fill(state, "Saved");
    };
    const failed = (error) => {
      fill(state, "Not saved");
      fill(place, notice("error", error.message)).scrollIntoView({ block: "nearest" });
    };
    return (saving = saving
      .then(send)
      .catch(failed)
      .finally(() => (unsaved -= 1)));
  }

  function adding(take) {
    const rows = chart.rows.map((row, at) => [at, `Row ${at + 1}${row.title && `: ${row.title}`}`]);
    const where = select([[rows.length, "A new row"], ...rows], rows.length, {
      "aria-label": "Add to",
    });
    async function add() {
      const { cuttings, done } = take();
      const row = (chart.rows[where.value] ??= { title: "", cuttings: [], observations: [] });
      row.cuttings.push(...cuttings);
      await save();
      redraw();
      done();
      editor.querySelectorAll(".chart-row")[where.value].scrollIntoView({ block: "nearest" });
    }
    return h("div.row.actions", where, button("Add to the chart", add, { look: "primary" }));
  }

  function rowActions(index) {
    const move = (to) => () => {
      chart.rows.splice(to, 0, ...chart.rows.splice(index, 1));
      save();
      redraw();
    };
    const remove = () => (chart.rows.splice(index, 1), save(), redraw());
    return [
      index > 0 && iconButton("up", `Move row ${index + 1} up`, move(index - 1)),
      index < chart.rows.length - 1 &&
        iconButton("down", `Move row ${index + 1} down`, move(index + 1)),
      button("Remove the row", () => confirmed(`Remove row ${index + 1}?`, remove), {
        look: "quiet",
      }),
    ];
  }

  function open(other) {
    chart = other ?? { title: FIRST_TITLE, rows: [] };
    redraw();
  }

  async function removeChart() {
    await saving;
    await post("cases/charts/remove", { case: file.number, id: chart.id });
    charts.splice(charts.indexOf(chart), 1);
    open(charts.at(-1));
  }

  function askTitle(renaming) {
    ask({
      title: renaming ? "Rename the chart" : "New chart",
      fields: field("Title", input("title", renaming ? chart.title : "", { required: true })),
      action: renaming ? "Rename" : "Begin",
      async submit({ title }) {
        chart = renaming ? Object.assign(chart, { title }) : { title, rows: [] };
        await save();
        redraw();
      },
    });
  }

  function redraw() {
    chart.rows.flatMap((row) => row.observations).forEach((each, at) => (each.number = at + 1));
    const titles = charts.map((each, at) => [at, `${at + 1}. ${each.title}`]);
    const onchange = ({ target }) => open(charts[target.value]);
    const quiet = { look: "quiet" };
    fill(
      editor,
      h(
        "header",
        h(
          "div.row",
          charts.length > 1
            ? select(titles, charts.indexOf(chart), { "aria-label": "Chart", onchange })
            : h("h2", chart.title),
          state,
        ),
        h(
          "div.row",
          button("Rename", () => askTitle(true), quiet),
          chart.id &&
            button("Remove the chart", () => confirmed("Remove this chart?", removeChart), quiet),
          button("New chart", () => askTitle(false), { picture: "plus" }),
        ),
      ),
      place,
      h("small", chart.rows.length ? HOW : "No rows yet. Choose cuttings above, and add them."),
      h(
        "ol.chart-rows",
        chart.rows.map((row, at) => chartRow(row, at, editing, rowActions(at))),
      ),
    );
    found.redraw();
  }

  redraw();
  return [found.element, editor];
}

function confirmed(title, submit) {
  const about = "It leaves the report, and stays in the case's history.";
  ask({ title, about, action: "Remove", look: "danger", submit });
}
