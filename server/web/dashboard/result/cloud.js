// A shot's fused cloud in three dimensions, with the sensors and the targets. Nothing of it is
// loaded until it is asked for.

import { download, isOutage, messageOf } from "../lib/api.js";
import { fetchArtifact, fetchPlanModel, isKind } from "../lib/artifacts.js";
import { fill, h } from "../lib/dom.js";
import { successiveSignals } from "../lib/follow.js";
import { named } from "../lib/format.js";
import { checkbox } from "../parts/checkbox.js";
import { button, menu } from "../parts/controls.js";
import { card, note } from "../parts/layout.js";
import { empty, loadInto } from "../parts/states.js";

/** @typedef {typeof import("../rig/viewport.js")} Library */

/** They show on a dark ground. The range sensors get the first, which differ most. */
const COLOURS = [
  "#ffb020",
  "#35c4f0",
  "#f06bd8",
  "#8fe35a",
  "#ff7a66",
  "#a99bff",
  "#f5ee6b",
  "#4fe0bd",
];
const HELP =
  "Drag to orbit. Two fingers or the right button pan, and a pinch or the wheel zooms. " +
  "A sensor's x axis is red, its y green and its z blue. ";
const NO_PLAN = "This result has no record of where the targets stood or what the cameras saw.";

/** @param {Calibration} result */
function sensorColours({ sensors }) {
  const isCamera = (/** @type {string} */ name) => Number(sensors[name].intrinsics !== undefined);
  const names = Object.keys(sensors)
    .sort()
    .sort((a, b) => isCamera(a) - isCamera(b));
  return new Map(names.map((name, i) => [name, COLOURS[i % COLOURS.length]]));
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Library>}
 */
async function loadLibrary(signal) {
  // A browser does not try a failed import again, so an outage must show before that.
  await download("dashboard/three/build/three.module.js", signal);
  return import("../rig/viewport.js");
}

/**
 * @param {[name: string, colour: string]} sensor
 * @param {(isShown: boolean) => void} toggle
 */
function sensorToggle([name, colour], toggle) {
  const swatch = h("span", "swatch");
  swatch.style.background = colour;
  return checkbox([swatch, named(name)], true, toggle).element;
}

/**
 * @param {HTMLElement} box To fill.
 * @param {Calibration} result
 * @param {string | null} askedShot
 * @param {AbortSignal} signal
 */
async function showRig(box, result, askedShot, signal) {
  const remark = h("p", { class: "note", role: "status" });
  /** @param {unknown} fault Such as that the pictures are no longer kept. */
  function doWithout(fault) {
    if (isOutage(fault) || signal.aborted) throw fault;
    remark.textContent = messageOf(fault);
    return undefined;
  }
  const plan = await fetchPlanModel(result, signal).catch(doWithout);
  const { buildScene, cloudsBySensor, Viewport } = await loadLibrary(signal);
  signal.throwIfAborted();
  const context = h("canvas").getContext("webgl");
  if (!context) return fill(box, empty("This browser has no WebGL", "The 3D view needs it."));

  const viewport = new Viewport(context, signal);
  const fused = result.artifacts.filter((artifact) => isKind(artifact, "FUSED_CLOUD"));
  const places = plan?.targets.flatMap((target) => target.places) ?? [];
  const shots = [...new Set((fused.length > 0 ? fused : places).map(({ shot }) => shot))];
  shots.sort((a, b) => a - b);
  const shot = shots.find((number) => String(number) === askedShot) ?? shots[0];
  const choices = { shot, colours: sensorColours(result), photographic: false };
  const [progress, nextSignal] = [h("div", "cover"), successiveSignals(signal)];
  /** @type {ReturnType<typeof cloudsBySensor>} */
  let clouds = [];
  const redraw = () => viewport.show(buildScene(result, plan, clouds, choices));

  /** @param {number} number */
  function turn(number) {
    const own = nextSignal();
    const artifact = fused.find((each) => each.shot === number);
    fill(progress);
    void loadInto(progress, own, async () => {
      const file = artifact && fetchArtifact(result.job_id, artifact, own);
      const ply = await (
        await file?.catch((f) => (own.aborted ? undefined : doWithout(f)))
      )?.arrayBuffer();
      own.throwIfAborted();
      [choices.shot, clouds] = [number, ply ? cloudsBySensor(ply) : []];
      fill(progress);
      redraw();
    });
  }

  const toggles = [...choices.colours].map(([name, colour]) =>
    sensorToggle([name, colour], (isShown) => {
      if (isShown) choices.colours.set(name, colour);
      else choices.colours.delete(name);
      redraw();
    }),
  );
  /** @type {[string, string][]} */
  const paints = [
    ["", "By sensor"],
    ["cameras", "As the cameras saw it"],
  ];
  const menus = [
    shots.length > 1 &&
      menu(
        "Shot",
        shots.map((n) => [String(n), String(n)]),
        String(shot),
        (n) => turn(+n),
      ),
    fused.length > 0 &&
      plan?.cameras.length !== 0 &&
      menu("Colour", paints, "", (paint) => {
        choices.photographic = paint !== "";
        redraw();
      }),
  ];
  const credit = h("a", { href: "dashboard/three/copyright.txt", target: "_blank" }, "three.js");
  fill(
    box,
    h("div", "row", menus),
    h("div", "frame", viewport.element, progress),
    h("div", { class: "row", role: "group", "aria-label": "Sensors" }, toggles),
    remark,
    note(HELP, !plan && `${NO_PLAN} `, "Drawn with ", credit, "."),
  );
  viewport.surface.focus({ preventScroll: true });
  box.scrollIntoView({ block: "nearest" });
  turn(shot);
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {Job} job
 * @param {Calibration} result
 */
export function cloudCard(view, job, result) {
  if (job.verdict === "VERDICT_FAIL" || job.pictures_pending) return null;
  const [box, nextSignal] = [h("div", "stack rig"), successiveSignals(view.signal)];
  const opener = button(
    "Show",
    () => {
      const signal = nextSignal();
      const opens = !box.hasChildNodes();
      opener.textContent = opens ? "Hide" : "Show";
      opener.setAttribute("aria-expanded", String(opens));
      fill(box);
      if (opens)
        void loadInto(box, signal, () => showRig(box, result, view.query.get("shot"), signal));
    },
    { "aria-expanded": "false" },
  );
  return card("3D view", opener, box);
}
