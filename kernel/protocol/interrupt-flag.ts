/** The global through which compiled cells, and the socket thread's probe, reach the main thread's `Interrupts`. */
export const INTERRUPTS_GLOBAL = "$interrupts";

/** What the main thread was doing when it failed to answer an interrupt. */
export type Obstacle = "answered" | "loading" | "native callback" | "none";

/** A counter that threads share. It is odd from the request for an interrupt until the interrupt is over. */
export function createInterruptFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

export function raise(flag: Int32Array): void {
  Atomics.or(flag, 0, 1);
}

export function isRaised(flag: Int32Array): boolean {
  return (Atomics.load(flag, 0) & 1) === 1;
}

export function lower(flag: Int32Array): void {
  if (isRaised(flag)) Atomics.add(flag, 0, 1);
}
