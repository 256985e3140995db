// How long the dashboard waits for the server, with a stand-in for the network and the clock.

import assert from "node:assert/strict";
import { test } from "node:test";
import { act, events, get } from "../../server/web/dashboard/lib/api.js";
import { fetchArtifact } from "../../server/web/dashboard/lib/artifacts.js";
import { follow } from "../../server/web/dashboard/lib/follow.js";

const SILENCE_MS = 15_000;
const UNREACHABLE = { status: 0, message: /cannot be reached/ };

globalThis.sessionStorage = { getItem: () => null };
globalThis.document = new EventTarget();

/** No request is answered until the test does so, through its entry in `requests`. */
function network(t) {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const requests = [];
  t.mock.method(globalThis, "fetch", (_, { signal }) => {
    return new Promise((resolve, reject) => {
      let body;
      const stream = new ReadableStream({ start: (controller) => void (body = controller) });
      signal?.addEventListener("abort", () => {
        reject(signal.reason);
        body.error(signal.reason);
      });
      const response = new Response(stream);
      requests.push({
        write(bytes) {
          resolve(response);
          body.enqueue(Buffer.from(bytes));
        },
        end(bytes = "") {
          if (bytes) this.write(bytes);
          body.close();
        },
      });
    });
  });
  async function pass(ms) {
    await new Promise(setImmediate);
    t.mock.timers.tick(ms);
    await new Promise(setImmediate);
  }
  return { requests, pass };
}

test("a read fails when its answer never starts, or stops halfway", async (t) => {
  const { requests, pass } = network(t);
  const failures = ["silent", "halfway"].map((path) => assert.rejects(get(path), UNREACHABLE));
  requests[1].write("{");
  await pass(SILENCE_MS);
  await Promise.all(failures);
});

test("a slow answer is read to its end", async (t) => {
  const { requests, pass } = network(t);
  const answer = get("slow");
  for (const byte of Buffer.from('"é🚚"')) {
    await pass(SILENCE_MS - 1);
    requests[0].write([byte]);
  }
  requests[0].end();
  assert.equal(await answer, "é🚚");
});

test("leaving a page is not taken for a lost network", async (t) => {
  network(t);
  const page = new AbortController();
  const answer = get("left", page.signal);
  page.abort();
  await assert.rejects(answer, { name: "AbortError" });
});

test("actions and downloads have no time limit", async (t) => {
  const { requests, pass } = network(t);
  const [action, download] = [act("rollback"), fetchArtifact("job", { name: "fused.ply" })];
  await pass(100 * SILENCE_MS);
  for (const request of requests) request.end("{}");
  assert.deepEqual(await action, {});
  assert.equal(await (await download).text(), "{}");
});

test("a poll that gets no answer warns, and the next that does clears the warning", async (t) => {
  const { requests, pass } = network(t);
  const page = new AbortController();
  t.after(() => page.abort());
  const [shown, faults] = [[], []];
  events.addEventListener("connection", ({ detail }) => faults.push(detail));
  const first = follow("vehicles", page.signal, 1000, (message) => shown.push(message));
  requests[0].end("1");
  await first;
  await pass(1000);
  await pass(SILENCE_MS);
  assert.match(faults[0], UNREACHABLE.message);

  await pass(1000);
  requests[2].end("2");
  await pass(0);
  assert.deepEqual(faults.slice(1), [null]);
  assert.deepEqual(shown, [1, 2]);
});
