import type { Outgoing } from "./message.js";

export interface StreamText {
  readonly name: "stdout" | "stderr";
  readonly parent: string;
  readonly text: string;
}

const DELAY_MS = 50;
const LONGEST_MESSAGE = 1 << 20;

/** Joins writes into few messages, since Jupyter's server drops messages that come too fast. */
export class StreamMerger {
  #held: StreamText | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly publish: (message: Outgoing) => void) {}

  write(next: StreamText): void {
    if (this.#held?.name !== next.name || this.#held.parent !== next.parent) this.flush();
    this.#held = { ...next, text: (this.#held?.text ?? "") + next.text };
    if (this.#held.text.length >= LONGEST_MESSAGE) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), DELAY_MS);
  }

  flush(): void {
    if (!this.#held) return;
    const { name, parent, text } = this.#held;
    clearTimeout(this.#timer);
    this.#held = this.#timer = undefined;
    this.publish({ type: "stream", parent, content: JSON.stringify({ name, text }) });
  }
}
