// How quick the fleet's list is with many vehicles: its route, and its page in Chromium. Then
// how many requests each page makes.
//
// Usage: node pages_bench.js [VEHICLES]

import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { launch, openPage } from "../browser/browser.js";
import { Depot } from "../browser/depot.js";

const VEHICLES = Number(process.argv[2] ?? 10_000);
const FIRST_PAGE = "vehicles?page_size=50&order=VEHICLE_ORDER_ATTENTION";

/** Ten real vehicles with two jobs each, of which the first is out of calibration; and copies. */
async function fill(depot) {
  const [job, moved] = [await depot.simulate("pairs"), await depot.simulate("pairs", "--seed=2")];
  await depot.start();
  for (let i = 0; i < 10; ++i) {
    await depot.calibrate(job, `van-0000${i}`);
    await depot.calibrate(i === 0 ? moved : job, `van-0000${i}`, i % 2 ? "calibrate" : "check");
  }
  await depot.command("register-station", await depot.simulate("box"), "--station", "bay");
  await depot.stop();
  const script = fileURLToPath(new URL("copy_vehicles.py", import.meta.url));
  execFileSync("python3", [script, `${depot.data}/boresight.db`, String(VEHICLES)]);
}

async function measure(name, times, work) {
  const times_ms = [];
  for (let i = 0; i < times; ++i) {
    const start = performance.now();
    times_ms.push((await work()) ?? performance.now() - start);
  }
  times_ms.sort((a, b) => a - b);
  const at = (share) => times_ms[Math.floor(share * times)].toFixed(1);
  console.log(`| ${name} | ${at(0.5)} | ${at(0.95)} |`);
}

async function measureRoutes(depot) {
  let deep = FIRST_PAGE;
  for (let i = 1; i < VEHICLES / 1000; ++i) {
    const { next_page_token } = await depot.api(deep.replace("=50", "=1000"));
    deep = `${FIRST_PAGE}&page_token=${next_page_token}`;
  }
  const url = (route) => `${depot.site}/api/v1/${route}`;
  const known = { "If-None-Match": (await fetch(url(FIRST_PAGE))).headers.get("ETag") };
  for (const [name, route, headers] of [
    ["The 50 most pressing vehicles", FIRST_PAGE],
    ["The same, unchanged (304)", FIRST_PAGE, known],
    ["50 from the last thousand", deep],
    ["A search that one vehicle matches", `${FIRST_PAGE}&query=00007`],
    ["One vehicle", "vehicles/van-00007"],
  ]) {
    await measure(name, 200, async () => {
      const response = await fetch(url(route), { headers });
      if (response.status !== (headers ? 304 : 200)) throw new Error(await response.text());
      await response.arrayBuffer();
    });
  }
}

async function measurePage(depot, browser) {
  const page = await openPage(browser, depot.site);
  await page.addInitScript(() => {
    window.shown = new Promise((resolve) => {
      const look = () => document.querySelector("tbody tr") && resolve(performance.now());
      new MutationObserver(look).observe(document, { childList: true, subtree: true });
    });
  });
  await measure("The Fleet page in Chromium, from loading it to its rows", 20, async () => {
    await page.goto(depot.site);
    return page.evaluate(() => window.shown);
  });
  await measure("From pressing Next to its rows", 20, () =>
    page.evaluate(async () => {
      const first = () => document.querySelector("tbody a").textContent;
      const [before, pressed] = [first(), performance.now()];
      document.querySelector(".pager button:last-child").click();
      while (first() === before) await new Promise(requestAnimationFrame);
      return performance.now() - pressed;
    }),
  );
}

/** A poll is a request that names the answer it has, or a repeated one for the caller's token. */
async function countRequests(depot, browser) {
  const { job_id } = await depot.api("vehicles/van-00007/calibrations/active");
  const count = async ([name, address]) => {
    const page = await openPage(browser, depot.site);
    let [opening, polls, tokens] = [0, 0, 0];
    page.on("request", (request) => {
      if (!request.url().includes("/api/v1/")) return;
      const isHeartbeat = request.url().endsWith("/token") && tokens++ > 0;
      if (isHeartbeat || "if-none-match" in request.headers()) ++polls;
      else ++opening;
    });
    await page.goto(`${depot.site}/#/${address}`);
    await page.getByRole("heading", { level: 1 }).waitFor();
    await setTimeout(60_000);
    return `| ${name} | ${opening} | ${polls} |`;
  };
  const pages = [
    ["Fleet", ""],
    ["Jobs", "jobs"],
    ["A vehicle", "vehicles/van-00007"],
    ["A job that stored a version", `jobs/${job_id}`],
    ["A station", "stations/bay"],
    ["New job", "start"],
  ];
  console.log("\n| Page | API requests to open it | Polls in its first minute |\n|---|---|---|");
  console.log((await Promise.all(pages.map(count))).join("\n"));
}

const fleet = new Depot();
let chromium;
try {
  await fill(fleet);
  const start = performance.now();
  await fleet.start();
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const { total_size, attention_size } = await fleet.api(FIRST_PAGE);
  console.log(`${total_size} vehicles, of which ${attention_size} need attention.`);
  console.log(`The server assessed them all, as after an upgrade, in ${seconds} s.\n`);
  console.log("| Read | Median ms | 95th percentile ms |\n|---|---|---|");
  await measureRoutes(fleet);
  chromium = await launch();
  await measurePage(fleet, chromium);
  await countRequests(fleet, chromium);
} finally {
  await Promise.all([chromium?.close(), fleet.remove()]);
}
