// Live lists of what the server gives a page at a time.

import { h, refresh } from "../lib/dom.js";
import { follow, successiveSignals } from "../lib/follow.js";
import { note, table } from "./layout.js";
import { pager, retreatFrom } from "./pager.js";
import { loadInto } from "./states.js";

/** @typedef {import("../lib/dom.js").Content} Content */

/** Of a table. */
export const PAGE_SIZE = 10;

/**
 * @template {Paged} List
 * @param {AbortSignal} signal
 * @param {(page_token: string) => string} pathOf
 * @param {number} periodMs
 * @param {(list: List) => boolean} isSpent Whether a later page should give way to the one before.
 * @param {(list: List) => Content} contentOf
 * @param {import("../lib/follow.js").Feed<List>} [firstPage] If that is followed already.
 */
export function pagedList(signal, pathOf, periodMs, isSpent, contentOf, firstPage) {
  const box = h("div");
  const nextSignal = successiveSignals(signal);
  /** @param {string} token */
  function turn(token) {
    /** @param {List} list */
    function show(list) {
      if (token && isSpent(list)) return turn(retreatFrom(token));
      refresh(box, contentOf(list), pager(token, list.next_page_token, turn));
    }
    const page = nextSignal();
    void loadInto(box, page, () =>
      firstPage && !token ? firstPage(page, show) : follow(pathOf(token), page, periodMs, show),
    );
  }
  turn("");
  return box;
}

/**
 * @template {Paged} List
 * @param {AbortSignal} signal
 * @param {(page: { page_size: number, page_token: string }) => string} pathOf
 * @param {string[]} columns
 * @param {(list: List) => Content[][]} rowsOf
 * @param {string} whenEmpty
 * @param {import("../lib/follow.js").Feed<List>} [firstPage] If that is followed already.
 */
export function pagedTable(signal, pathOf, columns, rowsOf, whenEmpty, firstPage) {
  const isEmpty = (/** @type {List} */ list) => rowsOf(list).length === 0;
  return pagedList(
    signal,
    (page_token) => pathOf({ page_size: PAGE_SIZE, page_token }),
    3000,
    isEmpty,
    (list) => (isEmpty(list) ? note(whenEmpty) : table(columns, rowsOf(list))),
    firstPage,
  );
}
