// Has Foxglove's libraries write ROS 2 recordings, for foreign_test.py.
//
// Standard input is a JSON list of messages. Each is printed as a line of CDR in hexadecimal, and all
// are written to an MCAP file of each compression in the current folder.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

import common from "@foxglove/rosmsg-msgs-common";
import { MessageWriter } from "@foxglove/rosmsg2-serialization";
import { McapWriter, TempBuffer } from "@mcap/core";

/** @type {{topic: string, type: string, time_s: number, content: object}[]} */
const messages = JSON.parse(readFileSync(0, "utf8"));
const serialized = messages.map(({ type, content }) => {
  const definitions = [common.ros2humble[type], ...Object.values(common.ros2humble)];
  return new MessageWriter(definitions).writeMessage(content);
});
for (const bytes of serialized) console.log(Buffer.from(bytes).toString("hex"));

/**
 * @param {string} name
 * @param {Omit<import("@mcap/core").McapWriterOptions, "writable">} options
 */
async function write(name, options) {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable, chunkSize: 2000, ...options });
  await writer.start({ profile: "ros2", library: "" });
  await writer.addMetadata({ name: "rosbag2", metadata: new Map([["key", "value"]]) });
  /** @type {Map<string, number>} */
  const channels = new Map();
  for (const [sequence, { topic, type, time_s }] of messages.entries()) {
    if (!channels.has(topic)) {
      const schema = { name: type.replace("/", "/msg/"), encoding: "", data: new Uint8Array() };
      const schemaId = await writer.registerSchema(schema);
      const channel = { topic, schemaId, messageEncoding: "cdr", metadata: new Map() };
      channels.set(topic, await writer.registerChannel(channel));
    }
    await writer.addMessage({
      channelId: channels.get(topic),
      sequence,
      logTime: BigInt(time_s) * 1000000000n,
      publishTime: 0n,
      data: serialized[sequence],
    });
  }
  await writer.end();
  writeFileSync(`${name}.mcap`, writable.get());
}

await write("unchunked", { useChunks: false });
await write("plain", {});
for (const compression of ["lz4", "zstd"]) {
  await write(compression, {
    compressChunk: (input) => ({
      compression,
      compressedData: execFileSync(compression, ["-c"], { input }),
    }),
  });
}
