// Pictures that a job put off, and having them drawn.

import { drawPictures } from "../lib/artifacts.js";
import { fill, h } from "../lib/dom.js";
import { button } from "../parts/controls.js";
import { card, note } from "../parts/layout.js";
import { loadInto, loading } from "../parts/states.js";

export const beingDrawn = () => loading("Drawing the pictures…");

/**
 * Drawing costs a solve, so it waits to be asked for unless the job needs looking into. The page
 * follows the job, and shows the pictures in place of this once they are there.
 *
 * @param {import("../lib/links.js").View} view
 * @param {Job} job
 */
export function pendingCard({ signal }, job) {
  if (!job.pictures_pending) return null;
  if (job.captures_removed)
    return card(
      "Pictures",
      "",
      note("They cannot be drawn, because the captures have been removed."),
    );
  const box = h("div", "stack");
  function draw() {
    fill(box, beingDrawn());
    return drawPictures(job);
  }
  const start = () => loadInto(box, signal, draw);
  if (job.verdict === "VERDICT_PASS") {
    fill(
      box,
      note("This job draws them on demand, which takes about as long as it did."),
      h("div", "row", button("Draw the pictures", start)),
    );
  } else {
    void start();
  }
  return card("Pictures", "", box);
}
