// Tells a result's artifacts apart, and fetches them.

import { act, download, route } from "./api.js";
import { h } from "./dom.js";

/** Versions from before artifacts had kinds name them in these ways. */
const OLD_NAMES = new Map([
  ["PLAN", /^plan\.svg$/],
  ["FUSED_CLOUD", /\.ply$/],
]);

/**
 * @param {Artifact} artifact
 * @param {string} kind Without its prefix.
 */
export function isKind(artifact, kind) {
  return artifact.kind === "ARTIFACT_KIND_UNSPECIFIED"
    ? (OLD_NAMES.get(kind)?.test(artifact.name) ?? false)
    : artifact.kind === `ARTIFACT_KIND_${kind}`;
}

/** @param {Artifact} artifact */
export const isPicture = (artifact) => artifact.media_type.startsWith("image/");

/** @type {(jobId: string, artifact: Artifact) => string} */
const routeOf = (jobId, { name }) => route(["jobs", jobId, "artifacts", name]);

/**
 * @param {string} jobId
 * @param {Artifact} artifact
 * @param {AbortSignal} [signal]
 */
export async function fetchArtifact(jobId, artifact, signal) {
  return (await download(routeOf(jobId, artifact), signal)).blob;
}

/**
 * The job with any pictures that were drawn later in its result, where other jobs have theirs.
 *
 * @param {Job} job
 * @param {Artifact[]} artifacts
 * @returns {Job}
 */
export const withPictures = (job, artifacts = job.later_artifacts) =>
  job.result && artifacts.length > 0
    ? { ...job, pictures_pending: false, result: { ...job.result, artifacts } }
    : job;

/**
 * Waits while the server draws pictures that are pending.
 *
 * @param {Job} job
 */
export async function drawPictures(job) {
  /** @type {{ artifacts: Artifact[] }} */
  const { artifacts } = await act(route(["jobs", job.job_id, "pictures"]));
  return withPictures(job, artifacts);
}

/**
 * Several parts of a page draw on one plan.
 *
 * @type {WeakMap<Artifact, Promise<Blob>>}
 */
const plans = new WeakMap();

/**
 * @param {Calibration} result
 * @param {AbortSignal} signal
 * @returns {Promise<PlanModel | undefined>} None for a failed job, an import or an older version.
 */
export async function fetchPlanModel({ job_id, artifacts }, signal) {
  const artifact = artifacts.find(({ name }) => name === "plan.json");
  if (!artifact) return undefined;
  const file = plans.get(artifact) ?? fetchArtifact(job_id, artifact);
  plans.set(artifact, file);
  file.catch(() => plans.delete(artifact));
  const text = await (await file).text();
  signal.throwIfAborted();
  return JSON.parse(text);
}

/**
 * @param {string} path
 * @param {string} alt
 * @param {AbortSignal} signal Its memory is given back when this aborts.
 */
export async function loadImage(path, alt, signal) {
  const src = URL.createObjectURL((await download(path, signal)).blob);
  signal.addEventListener("abort", () => URL.revokeObjectURL(src));
  const image = h("img", { src, alt, draggable: "false" });
  await new Promise((resolve, reject) => {
    image.addEventListener("load", resolve);
    image.addEventListener("error", () => reject(new Error("The picture cannot be shown.")));
  });
  signal.throwIfAborted();
  return image;
}

/** @type {(jobId: string, artifact: Artifact, signal: AbortSignal) => Promise<HTMLImageElement>} */
export const loadPicture = (jobId, artifact, signal) =>
  loadImage(routeOf(jobId, artifact), artifact.caption, signal);
