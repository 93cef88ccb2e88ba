import { escapeHtml, type MimeBundle, type Output, type Progress } from "../../host.js";
import { BLANK } from "./bundle.js";

const NOTICEABLE_MS = 700;
const REDRAW_MS = 250;

interface Task {
  readonly label: string;
  readonly started: number;
  fraction?: number;
  detail?: string;
}

function barOf({ label, started, fraction, detail }: Task): MimeBundle {
  const share = Number.isFinite(fraction) ? Math.min(1, Math.max(0, fraction!)) : undefined;
  const seconds = `${Math.floor((performance.now() - started) / 1000)} s`;
  const text = [label, share !== undefined && `${Math.floor(share * 100)}%`, detail, seconds]
    .filter(Boolean)
    .join(" · ");
  const bar = `<progress${share === undefined ? "" : ` value="${share.toFixed(2)}"`} style="width:16em;vertical-align:middle"></progress>`;
  return { "text/plain": text, "text/html": `<div>${bar} ${escapeHtml(text)}</div>` };
}

/** A cell's one progress bar. It shows the newest of the tasks that have run long enough to notice. */
export class ProgressBar {
  readonly #tasks = new Set<Task>();
  #output: Output | undefined;
  #timer: NodeJS.Timeout | undefined;
  #drawnAt = 0;
  #drawn = BLANK;

  constructor(private readonly display: (bundle: MimeBundle) => Output) {}

  start(label: string): Progress {
    const task: Task = { label, started: performance.now() };
    this.#tasks.add(task);
    this.#timer ??= setInterval(() => this.#draw(), REDRAW_MS).unref();
    return {
      update: (fraction, detail) => {
        Object.assign(task, { fraction, detail });
        // Synchronous work keeps the timer from firing.
        if (performance.now() - this.#drawnAt > REDRAW_MS) this.#draw();
      },
      done: () => {
        this.#tasks.delete(task);
        if (this.#tasks.size === 0) this.clear();
      },
    };
  }

  clear(): void {
    this.#tasks.clear();
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#draw();
  }

  #draw(): void {
    this.#drawnAt = performance.now();
    const task = [...this.#tasks].findLast(({ started }) => this.#drawnAt - started >= NOTICEABLE_MS);
    const bundle = task ? barOf(task) : BLANK;
    if (bundle["text/plain"] === this.#drawn["text/plain"]) return;
    this.#drawn = bundle;
    if (this.#output) this.#output.update(bundle);
    else this.#output = this.display(bundle);
  }
}
