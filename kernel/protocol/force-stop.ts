// The last resort of an interrupt, for code that has no checks compiled into it: a package's loop, a regular expression.
import { setTimeout as sleep } from "node:timers/promises";
import { INTERRUPTS_GLOBAL, type Obstacle } from "./interrupt-flag.js";

const GRACE_MS = 1500;
/** A module that is stopped while it loads stays broken, so loading gets longer. */
const PATIENT_ROUNDS = 6;

interface Hooks {
  /** Whether the main thread has yet to take up the interrupt. */
  unanswered(): boolean;
  terminated(): void;
  stuck(): void;
}

async function tryToTerminate(evenLoading: boolean): Promise<Obstacle> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connectToMainThread();
  try {
    const expression = `${INTERRUPTS_GLOBAL}.prepareTermination(${evenLoading})`;
    const obstacle: Obstacle = (await session.post("Runtime.evaluate", { expression })).result.value;
    if (obstacle === "none") await Promise.race([session.post("Runtime.terminateExecution"), sleep(GRACE_MS)]);
    return obstacle;
  } finally {
    session.disconnect();
  }
}

/** Terminates what the main thread is running, for as long as it does not answer and that is safe. */
export async function forceStop(hooks: Hooks): Promise<void> {
  for (let round = 1; ; round++) {
    await sleep(GRACE_MS);
    if (!hooks.unanswered()) return;
    const obstacle = await tryToTerminate(round >= PATIENT_ROUNDS);
    if (obstacle === "none") hooks.terminated();
    else if (obstacle === "native callback" && round === PATIENT_ROUNDS) hooks.stuck();
  }
}
