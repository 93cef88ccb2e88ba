// One execution of a plan, which survives a dropped connection and stops the server's job when abandoned.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Channel, isCallError } from "./channel.js";
import { isDropped } from "./errors.js";
import type { ProtoPlan } from "./protocol.js";

/** The waits before each new attempt to reach the server. */
const RETRY_DELAYS_MS = [0, 200, 500, 1000, 2000, 3000];
const CLEANUP_TIMEOUT_MS = 5000;
const INTERRUPT_ONE_OPERATION = 3;

/** Waits briefly and ignores failure, since the server may be what failed. */
export async function tidily(
  channel: Channel,
  method: "Interrupt" | "ReleaseExecute" | "ReleaseSession",
  request: object,
): Promise<void> {
  await channel.call(method, request, { timeout: CLEANUP_TIMEOUT_MS }).catch(() => {});
}

/** Gives each Arrow batch exactly once. It ends only when the server has said that the result is complete. */
export async function* runOperation(
  channel: Channel,
  plan: ProtoPlan,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const operationId = randomUUID();
  let [sent, complete, failures] = [false, false, 0];
  let lastResponseId: string | undefined;
  try {
    while (!complete) {
      const responses = sent
        ? channel.stream("ReattachExecute", { operationId, lastResponseId }, signal)
        : channel.stream("ExecutePlan", { operationId, plan, options: [{ reattach: { reattachable: true } }] }, signal);
      sent = true;
      try {
        for await (const response of responses) {
          [lastResponseId, failures] = [response.responseId, 0];
          complete ||= response.complete !== undefined;
          if (response.batch) yield response.batch.data;
        }
        failures = 0;
      } catch (error) {
        if (complete) return;
        if (!isCallError(error) || failures === RETRY_DELAYS_MS.length) throw error;
        // The request itself was lost, so the server has done nothing yet.
        if (!lastResponseId && /INVALID_HANDLE\.OPERATION_NOT_FOUND/.test(error.details)) sent = false;
        else if (isDropped(error)) channel.disconnect();
        else throw error;
        await sleep(RETRY_DELAYS_MS[failures++], undefined, { signal });
      }
    }
  } catch (error) {
    throw signal.aborted ? signal.reason : channel.explain(error);
  } finally {
    // Cancelling the call alone would leave the job running.
    if (!complete) await tidily(channel, "Interrupt", { type: INTERRUPT_ONE_OPERATION, operationId });
    void tidily(channel, "ReleaseExecute", { operationId, all: {} });
  }
}
