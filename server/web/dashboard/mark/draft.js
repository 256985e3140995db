// The hints that an operator has changed so far, with a way back.

import { clickRange } from "./captures.js";

/** @typedef {import("./captures.js").Capture} Capture */
/** @typedef {{ capture: Capture, target: Target, hint: Hint }} Edit */

/**
 * What a tool works on: one target's hint in one capture.
 *
 * @typedef {object} Slot
 * @property {() => Hint} read
 * @property {(change: Partial<Hint>) => void} write One step of the undo.
 */

/** @type {(capture: Capture, target: Target) => Hint} */
const original = (capture, { name }) =>
  capture.hints.find((hint) => hint.target === name) ?? { target: name, corners_px: [] };

/** @param {Hint} hint */
const marksOf = (hint) => JSON.stringify([hint.corners_px, hint.crop_m]);

export class Draft {
  /** @type {Edit[]} */
  #edits = [];

  get canUndo() {
    return this.#edits.length > 0;
  }

  /**
   * @param {Capture} capture
   * @param {Target} target
   */
  hint(capture, target) {
    const own = this.#edits.filter((edit) => edit.capture === capture && edit.target === target);
    return own.at(-1)?.hint ?? original(capture, target);
  }

  /**
   * @param {Capture} capture
   * @param {Target} target
   * @param {Partial<Hint>} change
   */
  change(capture, target, change) {
    const before = this.hint(capture, target);
    const hint = { ...before, ...change };
    if (marksOf(hint) !== marksOf(before)) this.#edits.push({ capture, target, hint });
  }

  /** Returns what it undid. */
  undo() {
    return this.#edits.pop();
  }

  /** The latest edit of each hint, unless that is as the job had it. */
  changes() {
    return this.#edits.filter(
      ({ capture, target, hint }) =>
        hint === this.hint(capture, target) && marksOf(hint) !== marksOf(original(capture, target)),
    );
  }
}

/**
 * Why the server would refuse it, if so.
 *
 * @param {Edit} edit
 */
export function faultOf({ target, hint }) {
  const [least, most] = clickRange(target) ?? [0, 0];
  const clicks = hint.corners_px.length;
  return clicks > 0 && clicks < least ? `${clicks} of ${least} to ${most} corners` : null;
}
