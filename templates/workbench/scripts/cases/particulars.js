// Opening a case, and amending what it says of itself.

import { post } from "../common/api.js";
import { ask, field, input, textarea } from "../common/controls.js";
import { h } from "../common/dom.js";
import { go, refresh } from "../common/navigation.js";

export function askParticulars(file) {
  ask({
    title: file ? `Particulars of ${file.number}` : "New case",
    fields: [
      !file && field("Case number", input("case", "", { required: true })),
      h(
        "div.columns",
        field("Examiner", input("examiner", file?.examiner, { required: true })),
        field("Reviewer", input("reviewer", file?.reviewer, { placeholder: "Optional" })),
      ),
      field("Request", textarea("request", file?.request, { rows: 3 }), "What you were asked."),
    ],
    action: file ? "Save" : "Open the case",
    async submit(values) {
      if (file) {
        await post("cases/edit", { case: file.number, ...values });
        refresh();
      } else {
        go("cases", { case: (await post("cases/new", values)).number });
      }
    },
  });
}
