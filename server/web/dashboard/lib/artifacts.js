// Tells a result's artifacts apart, and fetches them.

import { route, send } from "./api.js";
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

/**
 * @param {string} jobId
 * @param {Artifact} artifact
 * @param {AbortSignal} [signal]
 */
export async function fetchArtifact(jobId, artifact, signal) {
  return (await send(route(["jobs", jobId, "artifacts", artifact.name]), { signal })).blob();
}

/**
 * @param {string} jobId
 * @param {Artifact} artifact
 * @param {AbortSignal} signal Its memory is given back when this aborts.
 */
export async function loadPicture(jobId, artifact, signal) {
  const src = URL.createObjectURL(await fetchArtifact(jobId, artifact, signal));
  signal.addEventListener("abort", () => URL.revokeObjectURL(src));
  const image = h("img", { src, alt: artifact.caption, draggable: "false" });
  await new Promise((resolve, reject) => {
    image.addEventListener("load", resolve);
    image.addEventListener("error", () => reject(new Error("The picture cannot be shown.")));
  });
  signal.throwIfAborted();
  return image;
}
