import { setImmediate } from "node:timers/promises";

const SLICE_MILLISECONDS = 50;
const STEPS_BETWEEN_CLOCK_READS = 64;

/** Repeats `step` until it returns false, pausing now and then so that an interrupt or a map's request is heard. */
export async function repeatInSlices(signal: AbortSignal, step: () => boolean): Promise<void> {
  while (runSlice(step)) {
    await setImmediate();
    signal.throwIfAborted();
  }
}

function runSlice(step: () => boolean): boolean {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  do {
    for (let i = 0; i < STEPS_BETWEEN_CLOCK_READS; i++) if (!step()) return false;
  } while (performance.now() < deadline);
  return true;
}

/** Calls `visit` with 0 to `count` − 1, in slices. */
export function eachInSlices(count: number, signal: AbortSignal, visit: (index: number) => void): Promise<void> {
  let index = 0;
  return repeatInSlices(signal, () => {
    if (index === count) return false;
    visit(index++);
    return true;
  });
}
