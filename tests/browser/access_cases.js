// Tokens, other sites, and the stores of earlier releases.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { it } from "node:test";
import { press } from "./browser.js";

async function signIn(page, secret) {
  await page.getByLabel("Token").fill(secret);
  await press(page, "Sign in");
}

export function accessCases(scene) {
  it("asks for a token, and lets only an operator act", async () => {
    const { depot } = scene;
    await depot.stop();
    depot.secret = await depot.token("alice", "operator");
    const viewer = await depot.token("screen", "viewer");
    await depot.start("--require-tokens");
    for (let i = 0; i < 2; ++i) await depot.calibrate(scene.pairs, "van");

    const page = await scene.visit("vehicles/van/versions/1");
    await signIn(page, "boresight_0");
    await page.getByText("unknown or revoked").waitFor();
    await signIn(page, ` ${viewer} `);
    await page.locator(".thumb img").first().waitFor();
    await Promise.all([page.waitForEvent("download"), press(page, "Report")]);
    async function activate() {
      await press(page, "Activate version 1");
      await page.getByLabel("Reason").fill("it was better");
      await page.keyboard.press("Enter");
    }
    await activate();
    await page.getByText("Token 'screen' is a viewer's, which does not allow this").waitFor();

    await depot.command("revoke-token", "screen");
    await signIn(page, depot.secret);
    await activate();
    await page.getByText("Active", { exact: true }).waitFor();
    assert.equal((await depot.api("vehicles/van/activations")).activations[0].actor, "alice");
    await press(page, "Sign out");
    await page.reload();
    await page.getByLabel("Token").waitFor();
  });

  it("takes no action from a page of another origin, and is not framed by it", async (t) => {
    const { depot } = scene;
    for (let i = 0; i < 2; ++i) await depot.calibrate(scene.pairs, "van");
    const other = http.createServer((_, response) => response.end("Another site"));
    await once(other.listen(0, "127.0.0.1"), "listening");
    t.after(() => other.close());
    const page = await scene.visit("");
    await page.goto(`http://127.0.0.1:${other.address().port}/`);
    await page.evaluate(async (site) => {
      const body = JSON.stringify({ expected_active_version: 2, reason: "forged" });
      const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
      for (const mode of ["cors", "no-cors"])
        await fetch(`${site}/api/v1/vehicles/van/rollback`, { ...request, mode }).catch(() => {});
      const frame = Object.assign(document.createElement("iframe"), { src: site });
      await new Promise((onload) => document.body.append(Object.assign(frame, { onload })));
    }, depot.site);
    assert.equal((await depot.api("vehicles/van")).active_version, 2);
    assert.match(page.faults.splice(0).join(), /frame-ancestors/);
  });

  it("shows what the first release stored", async () => {
    const { depot } = scene;
    await depot.stop();
    fs.rmSync(depot.data, { recursive: true });
    const old = new URL("../server/stores/schema-1/data", import.meta.url);
    fs.cpSync(old, depot.data, { recursive: true });
    await depot.start();
    const page = await scene.visit("vehicles/van/versions/2");
    await page.getByText("TOO_UNCERTAIN").waitFor();
    assert.ok((await page.locator(".bar.over").count()) > 0);
    await page.locator(".thumb img").first().waitFor();
    await page.getByRole("link", { name: "van", exact: true }).click();
    await page.getByText("v1 → v3").waitFor();
  });
}
