// Checks with no targets: the vehicle's charts, and a check's page.

import assert from "node:assert/strict";
import { it } from "node:test";

/** Writes a job of some of another's shots. */
function someShots(depot, job, first, count) {
  return depot.edited(job, `from-${first}`, (text) => {
    const [head, list] = text.split("shots:\n");
    const shots = list.split(/^(?= {2}-)/m).slice(first, first + count);
    return `${head.replace(/translation_m: .*/, "translation_m: 0.1")}shots:\n${shots.join("")}`;
  });
}

export function checkCases(scene) {
  it("charts checks as they add up, and shows what each rests on", async () => {
    const { depot } = scene;
    const road = await depot.simulate("surroundings", "--shots", "6");
    await depot.calibrate(someShots(depot, road, 0, 4), "van");
    const page = await scene.visit("vehicles/van");
    const region = (name) => page.getByRole("region", { name, exact: true });
    await region("Versions").waitFor();
    assert.equal(await region("Checks").count(), 0);

    const first = await depot.calibrate(someShots(depot, road, 4, 1), "van", "check");
    const second = await depot.calibrate(someShots(depot, road, 5, 1), "van", "check");
    const turns = region("Checks").getByLabel("Turn").locator(".check");
    await turns.nth(1).waitFor();
    const [{ own, pooled }] = second.checked_sensors;
    const turn = (offset) =>
      `${offset.angle_deg.toFixed(2)} ± ${offset.rotation_95_deg.toFixed(2)}`;
    const readings = await turns.locator("title").allTextContents();
    assert.match(readings[0], /^Undecided, version 1, [^;]*$/);
    assert.match(readings[1], /^Right, version 1, /);
    assert.ok(readings[1].endsWith(`: ${turn(own)} deg; ${turn(pooled)} deg with 1 earlier`));
    assert.equal(await turns.locator(".alone").count(), 1);
    assert.equal(await region("Checks").locator(".tolerance").count(), 2);

    await turns.nth(1).click();
    await page.getByRole("heading", { name: `Check ${second.job_id}` }).waitFor();
    assert.ok((await region("What this check measured").innerText()).includes(turn(pooled)));
    const { structures } = second.sensors.camera.scene;
    const cells = await region("The surroundings").locator("td").allInnerTexts();
    assert.deepEqual(cells, ["camera", "1", structures.toLocaleString("en"), "100%", "100%"]);
    assert.deepEqual(
      await region("Taken on trust").locator("p").allInnerTexts(),
      second.assumptions.map(({ message }) => message),
    );
    const comparison = second.artifacts.find(({ kind }) => kind === "ARTIFACT_KIND_COMPARISON");
    await region("Shots").scrollIntoViewIfNeeded();
    await region("Shots").getByAltText(comparison.caption).waitFor();

    await page.getByRole("link", { name: `Check ${first.job_id}` }).click();
    await page.getByText("rests on a single shot").waitFor();
  });
}
