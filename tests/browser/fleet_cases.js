// The fleet, a vehicle, and the queue.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { press } from "./browser.js";

const strict = (text) => text.replace(/translation_m: .*/, "translation_m: 0.0001");

async function saved(page, within, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(within, name)]);
  return fs.readFileSync(await download.path(), "utf8");
}

export function fleetCases(scene) {
  it("lists what needs attention first, as it happens, and searches", async () => {
    const { depot } = scene;
    const page = await scene.visit("");
    await page.getByText("No vehicles yet").waitFor();
    for (const name of ["van-1", "van-2", "bus"]) await depot.calibrate(scene.pairs, name);
    await depot.calibrate(scene.otherPairs, "van-2", "check");
    const first = page.locator("tbody tr").first();
    await first.getByText("Out of calibration").waitFor();
    assert.match(await first.innerText(), /van-2.*camera/s);

    await page.getByRole("searchbox").fill("VAN");
    await page.getByRole("link", { name: "bus" }).waitFor({ state: "detached" });
    await page.getByRole("button", { name: "Need attention" }).click();
    await page.reload();
    await first.waitFor();
    assert.deepEqual(await page.locator("tbody .strong").allInnerTexts(), ["van-2"]);
    assert.deepEqual(await page.locator(".count").allInnerTexts(), ["2", "1"]);
  });

  it("leads from the fleet to the failed jobs, whose vehicles it may not list", async () => {
    const page = await scene.visit("");
    await page.getByRole("link", { name: "what has failed" }).click();
    await page.getByRole("button", { name: "Failed", pressed: true }).waitFor();
  });

  it("keeps any name as text, and links to it", async () => {
    const markup = `<img src=x onerror=alert(1)>`;
    const names = ["..", `a/b?c=%41#&+ "é'\\ שלום 🚚`, markup];
    const job = scene.depot.edited(scene.pairs, "odd", (text) =>
      text.replace(/(?<!kind: )camera/g, `"${markup}"`).replace(/(?<!kind: )lidar/g, "__proto__"),
    );
    for (const name of names) await scene.depot.calibrate(job, name);
    const page = await scene.visit("");
    for (const name of names) {
      await page.getByRole("link", { name, exact: true }).click();
      await page.getByRole("heading", { name, exact: true }).waitFor();
      assert.equal(await page.locator(".sample").count(), 6);
      await page.getByRole("link", { name: "v1" }).click();
      await page.getByRole("region", { name: "Poses" }).getByText(markup).waitFor();
      await page.getByRole("link", { name: "Boresight" }).click();
    }
    assert.equal(await page.locator("main img").count(), 0);
  });

  it("charts, compares, activates, rolls back and exports versions", async () => {
    const { depot } = scene;
    const turned = depot.edited(scene.pairs, "turned", (text) => `reference: camera\n${text}`);
    const moved = depot.edited(scene.otherPairs, "strict", strict);
    for (const job of [scene.pairs, turned, moved]) await depot.calibrate(job, "van");
    const page = await scene.visit("vehicles/van?against=lidar");
    await page.getByRole("region", { name: "What moved" }).getByText("Unsure").first().waitFor();
    // The same captures under another reference show no movement, and the third version does.
    const readings = await page.locator(".sample title").allTextContents();
    const shifted = readings.filter((text) => !/: 0(\.0+)? ±/.test(text));
    assert.deepEqual(new Set(shifted.map((text) => text.split(":")[0])), new Set(["Version 3"]));

    const dialog = page.getByRole("dialog");
    await press(page, "Activate version 3");
    await dialog.getByText("TOO_UNCERTAIN").first().waitFor();
    await dialog.getByRole("textbox").fill("<b>checked</b>");
    await depot.command("activate", "van", "1", "--reason", "meanwhile");
    await press(dialog, "Activate version 3");
    await dialog.getByText("has version 1 active, where version 2 was expected").waitFor();
    await press(dialog, "Go back");

    await page.getByText("It drives on version 1").waitFor();
    await press(page, "Activate version 3");
    await dialog.getByRole("textbox").fill("<b>checked</b>");
    await page.keyboard.press("Enter");
    await page.getByRole("region", { name: "Audit trail" }).getByText("<b>checked</b>").waitFor();
    await press(page, "Roll back");
    await dialog.getByRole("textbox").fill("pulls left");
    await press(dialog, "Roll back to version 1");
    await page.getByText("v3 → v1").waitFor();
    assert.equal((await depot.api("vehicles/van")).active_version, 1);

    await press(page, "Export");
    await dialog.getByLabel("Format").selectOption("Kalibr");
    const { files, notes } = await depot.api("vehicles/van/export?format=kalibr");
    assert.equal(await saved(page, dialog, `Download ${files[0].name}`), files[0].text);
    assert.deepEqual(await dialog.locator(".banner p").allTextContents(), notes);
    await page.keyboard.press("Escape");
    assert.match(await saved(page, page, "Report"), /van.*<\/html>/s);
  });

  it("stops vouching for a version the moment that a check refutes it", async () => {
    const { depot } = scene;
    await depot.calibrate(scene.pairs, "Фургон");
    const page = await scene.visit("vehicles/Фургон/versions/1");
    await page.locator(".verdict.good").getByText("PASS").waitFor();
    await depot.calibrate(scene.otherPairs, "Фургон", "check");
    await page.locator(".verdict.bad").getByText("should not drive on it").waitFor();
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Report")]);
    assert.equal(download.suggestedFilename(), "report-Фургон-v1.html");
    for (const address of ["", "vehicles/Фургон", "jobs"]) {
      const other = await scene.visit(address);
      await other.locator(".badge.bad").getByText("Refuted").first().waitFor();
      assert.equal(await other.locator("main .good").count(), 0, address);
    }
  });

  it("does not roll back to another version than its dialog named", async () => {
    const { depot } = scene;
    for (let i = 0; i < 3; ++i) await depot.calibrate(scene.pairs, "van");
    const page = await scene.visit("vehicles/van");
    await press(page, "Roll back");
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("textbox").fill("pulls left");
    for (const version of ["1", "3"])
      await depot.command("activate", "van", version, "--reason", "meanwhile");
    await press(dialog, "Roll back to version 2");
    await dialog.getByText("now leads to version 1, and not to 2").waitFor();
    assert.equal((await depot.api("vehicles/van")).active_version, 3);
  });

  it("offers a rollback that lies beyond the rows of the audit trail", async () => {
    const { depot } = scene;
    for (let i = 0; i < 2; ++i) await depot.calibrate(scene.pairs, "van");
    for (let i = 0; i < 10; ++i)
      await depot.command("activate", "van", String(1 + (i % 2)), "--reason", "forth");
    for (let i = 0; i < 10; ++i) await depot.command("rollback", "van", "--reason", "back");
    const page = await scene.visit("vehicles/van");
    await press(page, "Roll back");
    const trail = page.getByRole("region", { name: "Audit trail" });
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("textbox").fill("to the first");
    await press(dialog, "Roll back to version 1");
    await trail.getByText("to the first").waitFor();
    assert.equal(await trail.locator("tbody tr").count(), 20);
    assert.equal(await page.getByRole("button", { name: "Roll back", exact: true }).count(), 0);
  });

  it("follows the queue, cancels, and says when the server is gone", async () => {
    const { depot } = scene;
    const page = await scene.visit("jobs");
    await page.getByText("No job is running").waitFor();
    // A job runs for as long as its table is a pipe that nobody writes to.
    const table = fs.readFileSync(path.join(path.dirname(scene.pairs), "pairs.txt"));
    const hash = createHash("sha256").update(table).digest("hex");
    const blob = path.join(depot.data, "blobs", hash.slice(0, 2), hash);
    fs.mkdirSync(path.dirname(blob), { recursive: true });
    execFileSync("mkfifo", [blob]);
    const stuck = await depot.command("calibrate", scene.pairs, "--detach");
    const next = await depot.command("calibrate", scene.otherPairs, "--detach");
    const region = (name) => page.getByRole("region", { name });
    await region("Running").getByRole("progressbar").waitFor();
    await region("Queued").getByText(next).waitFor();
    const watcher = await scene.visit(`jobs/${next}`);
    await watcher.getByText("Waiting for a worker").waitFor();

    await press(region("Running"), "Cancel");
    await press(page, "Cancel the job");
    await region("Ended")
      .getByRole("row", { name: stuck })
      .getByText("Cancelled")
      .first()
      .waitFor();
    await watcher.getByText("Every sensor is within tolerance").waitFor();

    await depot.stop();
    await page.getByText("may be out of date").waitFor();
    await depot.start();
    await page.getByText("may be out of date").waitFor({ state: "hidden" });
    await page.goto(`${depot.site}/#/jobs/none`);
    await page.getByText("There is no job 'none'").waitFor();
  });
}
