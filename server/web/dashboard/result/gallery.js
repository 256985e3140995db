// Artifacts as thumbnails that load as they come into view, and open to be zoomed.

import { messageOf } from "../lib/api.js";
import { fetchArtifact, loadPicture } from "../lib/artifacts.js";
import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { fixed } from "../lib/format.js";
import { button, save } from "../parts/controls.js";
import { attempt, openDialog } from "../parts/dialog.js";
import { Stage } from "../parts/stage.js";
import { loadInto } from "../parts/states.js";

/**
 * @param {string} jobId
 * @param {Artifact[]} pictures
 * @param {number} first
 */
function openViewer(jobId, pictures, first) {
  const [frame, footer] = [h("div", "frame"), h("footer")];
  const opened = openDialog("Picture", [frame, footer], "viewer");
  const nextSignal = successiveSignals(opened.signal);
  /** @param {number} index */
  function show(index) {
    const signal = nextSignal();
    /** @type {(label: string, to: number) => HTMLElement} */
    const step = (label, to) => button(label, () => show(to), { disabled: !pictures[to] });
    fill(
      footer,
      h("p", "", pictures[index].caption),
      pictures.length > 1 && h("div", "row", step("Previous", index - 1), step("Next", index + 1)),
    );
    fill(frame);
    void loadInto(frame, signal, async () => {
      fill(frame, new Stage(await loadPicture(jobId, pictures[index], signal), signal).element);
    });
  }
  show(first);
}

/**
 * @param {string} jobId
 * @param {Artifact} artifact
 */
function fileTile(jobId, artifact) {
  const download = async () => save(artifact.name, await fetchArtifact(jobId, artifact));
  const label = `Download ${artifact.name} (${fixed(Number(artifact.size_bytes) / 1e6, 1)} MB)`;
  return button(label, () => attempt("Nothing was downloaded", download));
}

/**
 * @param {string} jobId
 * @param {Artifact[]} artifacts
 * @param {AbortSignal} signal
 * @param {string} layout A class.
 */
export function gallery(jobId, artifacts, signal, layout = "") {
  const pictures = artifacts.filter((artifact) => artifact.media_type.startsWith("image/"));
  /** @param {Artifact} artifact */
  function thumbnail(artifact) {
    const open = () => openViewer(jobId, pictures, pictures.indexOf(artifact));
    const tile = button("", open, { class: "thumb", "aria-label": `Zoom: ${artifact.caption}` });
    const watcher = new IntersectionObserver(
      (entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        watcher.disconnect();
        loadPicture(jobId, artifact, signal).then(
          (image) => fill(tile, image),
          (fault) => fill(tile, h("small", "", messageOf(fault))),
        );
      },
      { rootMargin: "200px" },
    );
    watcher.observe(tile);
    signal.addEventListener("abort", () => watcher.disconnect());
    return tile;
  }
  const figures = artifacts.map((artifact) =>
    h(
      "figure",
      "",
      pictures.includes(artifact) ? thumbnail(artifact) : fileTile(jobId, artifact),
      h("figcaption", "", artifact.caption),
    ),
  );
  return h("div", `gallery ${layout}`, figures);
}
