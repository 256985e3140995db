// Pictures that are drawn on demand, and how little a page asks of the server.

import assert from "node:assert/strict";
import fs from "node:fs";
import { it } from "node:test";
import { assertFits, press, region, signIn } from "./browser.js";
import { beside, drop } from "./technician.js";

/** The API's routes that the page asks for from now on, without their queries. */
function requestsOf(page) {
  const routes = [];
  page.on("request", (request) => {
    const route = new URL(request.url()).pathname.split("/api/v1/")[1];
    if (route) routes.push({ route, isPoll: "if-none-match" in request.headers() });
  });
  return routes;
}

/** Holds back the request to draw until the function that it gives is called. */
async function holdDrawing(page) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/pictures", (route) => released.then(() => route.continue()));
  return release;
}

export function laterCases(scene) {
  const solveLater = async (job, verb = "calibrate", ...flags) =>
    JSON.parse(await scene.depot.command(verb, job, "--pictures", "later", "--json", ...flags));
  const strictJob = () =>
    scene.depot.edited(scene.box, "strict", (text) =>
      text.replace(/translation_m: 0.03/, "translation_m: 0.003"),
    );

  it("draws the pictures of a job that passed when a viewer asks, and no sooner", async () => {
    const { depot } = scene;
    const { job_id } = await solveLater(scene.box);
    await depot.requireTokens();
    const page = await scene.visit(`jobs/${job_id}`, { viewport: { width: 390, height: 844 } });
    const release = await holdDrawing(page);
    const requests = requestsOf(page);
    await signIn(page, await depot.token("screen", "viewer"));
    await region(page, "Pictures").getByText("on demand").waitFor();
    await assertFits(page, "a job with no pictures yet");
    assert.ok(!requests.some(({ route }) => route.endsWith("/pictures")));

    await press(page, "Draw the pictures");
    await page.getByText("Drawing the pictures").waitFor();
    release();
    await region(page, "Plan").scrollIntoViewIfNeeded();
    await region(page, "Plan").locator("img").waitFor();
    assert.equal(await region(page, "Pictures").count(), 0);
  });

  it("draws those of a REVIEW by itself, and keeps a shot that is being added", async () => {
    const { job_id } = await solveLater(strictJob());
    const page = await scene.visit("jobs");
    const release = await holdDrawing(page);
    await page.getByText(job_id).click();
    await page.getByText("Drawing the pictures").waitFor();
    await drop(page, beside(scene.box, "shot1-camera.jpg"));
    const added = region(page, "What to capture next").getByText("shot1-camera.jpg").first();
    await added.waitFor();
    release();
    await page.getByRole("link", { name: "Mark the targets" }).waitFor();
    await region(page, "What to capture next").locator("svg").first().waitFor();
    assert.ok(await added.isVisible());
  });

  it("draws them for marking, and says when the captures have gone", async () => {
    const { depot } = scene;
    const [first, second] = [await solveLater(strictJob()), await solveLater(strictJob())];
    const page = await scene.visit(`jobs/${first.job_id}/mark`);
    await page.getByRole("button", { name: "Rerun with these marks" }).waitFor();

    fs.rmSync(depot.blobOf(beside(scene.box, "shot1-camera.jpg")));
    await page.goto(`${depot.site}/#/jobs/${second.job_id}`);
    await region(page, "Pictures").getByText("the captures have been removed").waitFor();
  });

  it("fetches nothing twice, and needs no heartbeat beside a poll", async () => {
    const { depot } = scene;
    const { job_id } = await depot.calibrate(strictJob(), "van");
    await depot.command("register-station", scene.box, "--station", "bay");
    const page = await scene.visit("start");
    await page.getByRole("heading", { name: "New job" }).waitFor();
    for (const [address, polled] of [
      [`jobs/${job_id}`, `jobs/${job_id}`],
      ["stations/bay", "stations/-/layouts"],
    ]) {
      await page.goto(`${depot.site}/#/start`);
      const requests = requestsOf(page);
      await page.goto(`${depot.site}/#/${address}`);
      if (address === polled) await press(region(page, "3D view"), "Show");
      while (requests.filter(({ route, isPoll }) => isPoll && route === polled).length < 2)
        await page.waitForEvent("request");
      const fetched = requests.filter(({ isPoll }) => !isPoll).map(({ route }) => route);
      const since = fetched.slice(fetched.indexOf(polled)).filter((route) => route !== "token");
      assert.deepEqual(since, [...new Set(since)]);
      const whilePolling = requests.slice(requests.findIndex(({ isPoll }) => isPoll));
      assert.ok(!whilePolling.some(({ route }) => route === "token"));
    }
  });
}
