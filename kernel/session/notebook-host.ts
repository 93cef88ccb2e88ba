import { randomUUID } from "node:crypto";
import type { Host, MimeBundle, Output, Progress } from "../../host.js";
import { encodeBundle } from "./bundle.js";
import type { CellRun } from "./cell-run.js";
import type { Frontend } from "./frontend.js";
import { type Interrupts, newController } from "./interrupts.js";
import { ProgressBar } from "./progress.js";

/** An output that has its identity before it is shown. */
interface ReservedOutput extends Output {
  readonly gone: AbortSignal;
  show(bundle: MimeBundle, metadata?: MimeBundle): void;
}

/** What libraries and the notebook's own functions see of the kernel. */
export class NotebookHost implements Host {
  readonly openWidget: Host["openWidget"];
  /** By the front end's id for each cell: aborts when what the cell shows now is cleared. */
  readonly #shown = new Map<string | undefined, AbortController>();
  #cellId: string | undefined;
  #run: CellRun | undefined;
  #bar = this.#newBar();

  constructor(
    private readonly frontend: Frontend,
    private readonly interrupts: Interrupts,
  ) {
    this.openWidget = frontend.openWidget;
  }

  get run(): CellRun | undefined {
    return this.#run;
  }

  begin(run: CellRun, cellId: string | undefined): void {
    this.#cellId = cellId;
    // Without an id, nothing tells that this is an earlier cell again.
    if (cellId === undefined) this.#shown.delete(cellId);
    this.#forgetOutputs();
    this.#bar.clear();
    this.#bar = this.#newBar();
    this.#run = run;
  }

  end(): void {
    this.#bar.clear();
    this.#run = undefined;
  }

  reserveOutput(): ReservedOutput {
    const transient = { display_id: randomUUID() };
    const publisher =
      (type: string) =>
      (bundle: MimeBundle, metadata: MimeBundle = {}): void =>
        this.frontend.publish(type, { data: encodeBundle(bundle), metadata, transient });
    const gone = (this.#shown.get(this.#cellId) ?? newController()).signal;
    return { show: publisher("display_data"), update: publisher("update_display_data"), gone };
  }

  display(bundle: MimeBundle, metadata?: MimeBundle): Output {
    const { show, ...output } = this.reserveOutput();
    show(bundle, metadata);
    return output;
  }

  clearOutput(wait: boolean): void {
    this.frontend.publish("clear_output", { wait });
    this.#forgetOutputs();
    this.#bar = this.#newBar();
  }

  input(prompt: string, password: boolean): Promise<string> {
    if (!this.#run) return Promise.reject(new Error("input() works only while a cell is running."));
    return this.frontend.input(prompt, password, this.#run.signal);
  }

  progress(label: string): Progress {
    return this.frontend.live ? this.#bar.start(label) : { update() {}, done() {} };
  }

  signal(): AbortSignal {
    return (this.#run ?? this.interrupts).signal;
  }

  track(work: Promise<void>): void {
    this.#run?.track(work);
  }

  #forgetOutputs(): void {
    this.#shown.get(this.#cellId)?.abort();
    this.#shown.set(this.#cellId, newController());
  }

  #newBar(): ProgressBar {
    return new ProgressBar((bundle) => this.display(bundle));
  }
}
