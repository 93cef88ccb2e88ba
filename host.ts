// All that the library knows of a notebook. The kernel publishes a Host; without one, plain Node is the host.

/** Renderings of one value, by MIME type. Images are base64 text. */
export type MimeBundle = Record<string, unknown>;

/** A value with this method shows richly as a cell's result. The method may return a promise. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

export interface Progress {
  /** `fraction` runs from 0 to 1, and is undefined while the size of the work is unknown. */
  update(fraction: number | undefined, detail?: string): void;
  done(): void;
}

export type WidgetState = Record<string, unknown>;

/** The kernel's end of a Jupyter widget model. Typed arrays anywhere in its state travel as binary buffers. */
export interface WidgetModel {
  readonly id: string;
  get(key: string): unknown;
  set(changes: WidgetState): void;
  /** Listens for changes made in the browser. Returns a function that stops listening. */
  onChange(listener: (changes: WidgetState) => void): () => void;
  send(content: unknown, buffers?: ArrayBufferView[]): void;
  onMessage(listener: (content: unknown, buffers: Uint8Array[]) => void): () => void;
  onClose(listener: () => void): void;
  close(): void;
}

export interface Host {
  /** Shows a bundle under the running cell. */
  display(bundle: MimeBundle, metadata?: MimeBundle): { update(bundle: MimeBundle, metadata?: MimeBundle): void };
  /** Opens a model without displaying it. `state` holds the `_model_name` keys. Absent where there are no comms. */
  openWidget?(state: WidgetState): WidgetModel;
  /** Starts a progress bar. It appears only if the work takes long enough to notice. */
  progress(label: string): Progress;
  /** Aborts when the user interrupts the cell that is running now. */
  signal(): AbortSignal;
  /** Keeps the running cell open until `work` settles. `work` never rejects. */
  track(work: Promise<void>): void;
}

const HOST = Symbol.for("redrock.host");
const registry = globalThis as { [HOST]?: Host };
const neverAborted = new AbortController().signal;

function printText(bundle: MimeBundle): void {
  console.log(bundle["text/plain"] ?? "");
}

const plainNode: Host = {
  display(bundle) {
    printText(bundle);
    return { update: printText };
  },
  progress: () => ({ update() {}, done() {} }),
  signal: () => neverAborted,
  track() {},
};

export function publishHost(host: Host): void {
  registry[HOST] = host;
}

export function currentHost(): Host {
  return registry[HOST] ?? plainNode;
}

/** Holds the cell open for `work`. The returned promise still rejects unhandled if nobody looks at it. */
export function tracked<T>(work: Promise<T>): Promise<T> {
  const ignore = (): void => {};
  currentHost().track(work.then(ignore, ignore));
  return work.then((value) => value);
}
