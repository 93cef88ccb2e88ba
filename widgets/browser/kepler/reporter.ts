import type { ConfigReport, KeplerConfig } from "../../spec/kepler.js";
import type { Link } from "../../spec/link.js";
import type { Housing } from "./housing.js";

const REPORT_MILLISECONDS = 200;
const QUIET_MILLISECONDS = 1000;

/** Tells the kernel what the user changes. Merely showing a map changes nothing there. */
export class Reporter {
  readonly view = Math.random().toString(36).slice(2);
  #reported: string;
  #reportTimer: ReturnType<typeof setTimeout> | undefined;
  #redrawTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly link: Link,
    private readonly revision: number,
    private readonly housing: Housing,
    private readonly config: () => KeplerConfig,
  ) {
    this.#reported = JSON.stringify(config());
  }

  changed(): void {
    this.#reportTimer ??= setTimeout(() => this.#report(), REPORT_MILLISECONDS);
  }

  finish(): void {
    this.#report();
    if (this.#redrawTimer !== undefined) this.#redraw();
  }

  #report(): void {
    clearTimeout(this.#reportTimer);
    this.#reportTimer = undefined;
    const json = JSON.stringify(this.config());
    if (json === this.#reported) return;
    this.#reported = json;
    const report: ConfigReport = { config: JSON.parse(json), revision: this.revision, view: this.view };
    this.#send("config", report);
    this.#redrawWhenIdle();
  }

  /** A new picture makes the notebook rebuild the output, which moves the view. */
  #redrawWhenIdle(): void {
    clearTimeout(this.#redrawTimer);
    this.#redrawTimer = setTimeout(
      () => (this.housing.inUse ? this.#redrawWhenIdle() : this.#redraw()),
      QUIET_MILLISECONDS,
    );
  }

  #redraw(): void {
    clearTimeout(this.#redrawTimer);
    this.#redrawTimer = undefined;
    void this.#send("redraw").then(() => setTimeout(() => this.housing.restoreScrolling(), REPORT_MILLISECONDS));
  }

  #send(method: string, params?: unknown): Promise<unknown> {
    return this.link
      .request(method, params)
      .catch((error) => console.warn("Redrock could not tell the kernel of a change to a map.", error));
  }
}
