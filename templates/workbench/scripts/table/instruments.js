// The light table's tools, and the readings that they leave on it.

import { button } from "../common/controls.js";
import { fill, h, svg } from "../common/dom.js";
import { ARROWS } from "../common/stage.js";
import { holds, sameSheet, sheetTitle } from "../sheets/pictures.js";
import { askReading, askScale } from "./keeping.js";
import { pointsTool, reading, readingShape, readingText } from "./measuring.js";

export const TOOLS = {
  look: ["Look", "Drag to move the view, and scroll to zoom."],
  shift: ["Shift", "Drag the chosen one across the table, or use the arrow keys."],
  ruler: ["Ruler", "Drag from one end to the other. Drag with the right button to move the view."],
  protractor: ["Protractor", "Drag from the corner along one arm, then click on the other."],
};

export class Instruments {
  /** What is drawn over each pane. */
  marks = [svg("g"), svg("g")];
  status = h("div.status");
  /** The reading being taken: which transparency it is on, and its points on that page. */
  taking = null;
  #table;

  constructor(table) {
    this.#table = table;
  }

  use(name) {
    this.#table.stages.forEach((stage, pane) => {
      const [ruler, protractor] = [2, 3].map((count) => this.#taker(stage, pane, count));
      stage.use({ look: null, shift: this.#shifter(), ruler, protractor }[name]);
    });
  }

  draw() {
    const { file, overlaid, shown, stages } = this.#table;
    for (const marks of this.marks) fill(marks);
    shown.forEach((laid, which) => {
      const pane = overlaid ? 0 : which;
      const mark = ({ points }, text, look) =>
        this.marks[pane].append(
          readingShape(
            stages[pane],
            points.map((p) => laid.toTable(p)),
            text,
            look,
          ),
        );
      const on = (each) =>
        sameSheet(each, laid.cutting) && holds(laid.cutting.region, each.points[1]);
      for (const each of file.scales.filter(on)) mark(each, `Scale: ${each.length_mm} mm`, ".kept");
      for (const each of file.readings.filter(on)) mark(each, readingText(each), ".kept");
      if (this.taking?.which === which) mark(this.taking, this.#text());
    });
    fill(
      this.status,
      this.taking?.complete ? this.#offer() : h("small", TOOLS[this.#table.tool][1]),
    );
  }

  #taker(stage, pane, count) {
    const table = this.#table;
    return pointsTool(stage, count, (points, complete) => {
      const which = table.overlaid ? table.active : pane;
      const onPage = points.map((point) => table.laid[which].toPage(point));
      this.taking = points.length ? { which, points: onPage, count, complete } : null;
      this.draw();
    });
  }

  #shifter() {
    const table = this.#table;
    let from;
    const shift = (by) => {
      const laid = table.laid[table.active];
      laid.centre = laid.centre.map((value, axis) => value + by[axis]);
      table.draw();
    };
    const move = (to) => {
      shift([to[0] - from[0], to[1] - from[1]]);
      from = to;
    };
    const key = ({ key, shiftKey }) => {
      const step = (shiftKey ? 10 : 1) / table.stages[0].view.scale;
      if (key in ARROWS) shift(ARROWS[key].map((way) => way * step));
      return key in ARROWS;
    };
    return { down: (point) => (from = point), move, up: move, cancel() {}, key };
  }

  #text() {
    const { which, points, count } = this.taking;
    const scale = this.#table.laid[which].trueScale(this.#table.file);
    return points.length === count && readingText(reading(points, scale));
  }

  #offer() {
    const [table, { which, points }] = [this.#table, this.taking];
    const { cutting } = table.laid[which];
    return [
      h("output", h("b", this.#text()), ` on ${sheetTitle(cutting)}`),
      button("Keep the reading", () => askReading(table, cutting, points, this.#text())),
      points.length === 2 &&
        button("Set the scale from it", () => askScale(table, cutting, points)),
    ];
  }
}
