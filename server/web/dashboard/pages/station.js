// One station: its targets, its layouts, its jobs and its history.

import { get } from "../lib/api.js";
import { fill, h, refresh } from "../lib/dom.js";
import { unlessAbsent } from "../lib/find.js";
import { follow, followAndShare, successiveSignals } from "../lib/follow.js";
import { counted } from "../lib/format.js";
import { link } from "../lib/links.js";
import { may } from "../lib/roles.js";
import { chips } from "../parts/badges.js";
import { linkButton } from "../parts/controls.js";
import { jobTable } from "../parts/job-table.js";
import { banner, card, heading, note } from "../parts/layout.js";
import { PAGE_SIZE } from "../parts/paged.js";
import { affectedCard, conditionOf, movedCard } from "../station/attention.js";
import { auditCard } from "../station/audit.js";
import { layoutTable, proposeButton } from "../station/layouts.js";
import { isFixed } from "../station/places.js";
import { stationRoute } from "../station/routes.js";
import { targetsCard } from "../station/targets.js";

/**
 * @param {Token} caller
 * @param {Station} registered
 */
function startButtons(caller, { name: station, targets }) {
  return [
    may(caller, "tendStation", { station }) &&
      targets.some(isFixed) &&
      linkButton("Survey", link(["start"], { station, survey: 1 })),
    may(caller, "submit", { station }) &&
      linkButton("Calibrate a vehicle", link(["start"], { station }), "primary"),
  ];
}

/** @param {Station | undefined} station */
function conditionBanner(station) {
  if (!station) return banner("warn", "Not registered", "Activating a layout registers it.");
  const { tone, title, advice, targets } = conditionOf(station);
  return advice && banner(tone, title, chips(targets), " ", advice);
}

/**
 * @param {import("../lib/links.js").View} view
 * @param {string} name
 */
export async function stationPage(view, name) {
  const { caller, signal } = view;
  const asked = Number(view.query.get("layout")) || undefined;
  const [top, visits] = [h("div", "stack"), h("div", "row")];
  const affected = affectedCard(view, name, asked);
  const nextSignal = successiveSignals(signal);

  /** @param {LayoutList} list */
  async function showLayouts({ layouts, active_layout, waiting_visits }) {
    const current = nextSignal();
    const number = asked ?? (active_layout || undefined);
    /** @type {ComparedLayout | undefined} */
    const shown = number ? await get(stationRoute(name, ["layouts", number]), current) : undefined;
    /** @param {Station} [station] */
    function show(station) {
      affected.hidden =
        !station?.status.needs_attention && (asked ?? active_layout) === active_layout;
      fill(
        top,
        heading(name, [["Stations", link(["stations"])]], station && startButtons(caller, station)),
        conditionBanner(station),
        station && movedCard(station),
        (station || shown) && targetsCard(view, station, shown),
      );
    }
    refresh(
      visits,
      active_layout > 0 && `${counted(waiting_visits, "visit")} waiting`,
      proposeButton(caller, name, waiting_visits),
    );
    // One that was forgotten, or whose first survey waits for approval, has layouts all the same.
    await follow(stationRoute(name), current, 3000, show).catch((fault) => {
      if (layouts.length === 0) throw fault;
      show(unlessAbsent(fault));
    });
  }

  const newest = stationRoute(name, ["layouts"], { page_size: PAGE_SIZE });
  const firstPage = await followAndShare(newest, signal, 3000, showLayouts);
  fill(
    view.root,
    top,
    affected,
    card("Layouts", visits, layoutTable(view, name, firstPage)),
    card(
      "Jobs",
      "",
      jobTable(view, { station: name, page_size: 10 }, note("No job has run here.")),
    ),
    auditCard(signal, name),
  );
}
