// Modal dialogs.

import { messageOf } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { button } from "./controls.js";

/** @typedef {import("../lib/dom.js").Content} Content */

/**
 * @param {string} title
 * @param {Content} content
 * @param {string} kind A class.
 * @returns {{ dialog: HTMLDialogElement, signal: AbortSignal }} The signal aborts as it closes.
 */
export function openDialog(title, content, kind = "") {
  const open = new AbortController();
  const close = button("×", () => dialog.close(), { class: "close", "aria-label": "Close" });
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { class: kind, "aria-label": title },
    h("header", "", h("h2", "", title), close),
    content,
  );
  dialog.addEventListener("close", () => {
    open.abort();
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  return { dialog, signal: open.signal };
}

/**
 * Asks before an action. If that is refused, the dialog stays open and says why.
 *
 * @param {string} title
 * @param {Content} content
 * @param {string} verb On the button.
 * @param {() => Promise<unknown>} action
 */
export function confirmAction(title, content, verb, action) {
  const refusal = h("p", { class: "refusal", role: "alert" });
  const submit = h("button", "primary", verb);
  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    refusal.textContent = "";
    try {
      await action();
      opened.dialog.close();
    } catch (fault) {
      refusal.textContent = messageOf(fault);
    }
    submit.disabled = false;
  }
  const back = button("Go back", () => opened.dialog.close());
  const form = h("form", { onsubmit }, content, refusal, h("footer", "row", back, submit));
  const opened = openDialog(title, form);
  return opened;
}

/**
 * For an action that needs no asking.
 *
 * @param {string} failure The title under which to say why it failed.
 * @param {() => Promise<unknown>} action
 */
export async function attempt(failure, action) {
  try {
    await action();
  } catch (fault) {
    openDialog(failure, h("p", { class: "refusal", role: "alert" }, messageOf(fault)));
  }
}
