// The second thread of shared-tally.ts.
import { parentPort, workerData } from "node:worker_threads";
import type { Order, Shared } from "./shared-tally.js";
import { Tally } from "./tally.js";

/** A part stays in the processor's cache through the tally's several loops. */
const PART_ROWS = 2048;

const { kind, blocks, busy } = workerData as Shared;
const tally = new Tally(kind);

parentPort!.on("message", (order: Order) => {
  if (!order) return parentPort!.postMessage(tally.findings());
  for (let start = 0; start < order.length; start += PART_ROWS)
    tally.add(blocks[order.block]!.map((column) => column.subarray(start, Math.min(start + PART_ROWS, order.length))));
  Atomics.store(busy, order.block, 0);
});
