// All that the library knows of a notebook. The kernel publishes a Host; without one, the host is tslab or plain Node.

/** Renderings of one value, by MIME type. Images are base64 text. */
export type MimeBundle = Record<string, unknown>;

/** A value with this method shows richly as a cell's result. The method may return a promise. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

/** Makes text safe to put in HTML, between tags or in a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Something that is shown under a cell. */
export interface Output {
  update(bundle: MimeBundle, metadata?: MimeBundle): void;
  /** Aborts once it is known to have left the page, as when its cell runs again. */
  readonly gone?: AbortSignal;
}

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
  display(bundle: MimeBundle, metadata?: MimeBundle): Output;
  /** Opens a model without displaying it. `state` holds the `_model_name` keys. Absent where there are no comms. */
  openWidget?(state: WidgetState): WidgetModel;
  /** Starts a progress bar. It appears only if the work takes long enough to notice. */
  progress(label: string): Progress;
  /** Aborts when the user interrupts the cell that is running now. */
  signal(): AbortSignal;
  /** Keeps the running cell open until `work` settles. `work` never rejects. */
  track(work: Promise<void>): void;
  /** Set where a cell's last value is only inspected, so that a value that wants to be seen must show itself then. */
  readonly inspectsResults?: boolean;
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

type Tslab = { require(name: "tslab"): { newDisplay(): { raw(type: string, content: unknown): void } } };

/** Stock tslab, which has no comms and shows one MIME type an output. */
function tslabHost(): Host | undefined {
  const tslab = (globalThis as { __tslab__?: Tslab }).__tslab__;
  const display: Host["display"] = (bundle) => {
    const output = tslab!.require("tslab").newDisplay();
    const update = (shown: MimeBundle): void => {
      const type = ["text/html", "image/png"].find((rich) => rich in shown) ?? "text/plain";
      output.raw(type, shown[type]);
    };
    update(bundle);
    return { update };
  };
  return tslab && { ...plainNode, display, inspectsResults: true };
}

export function publishHost(host: Host): void {
  registry[HOST] = host;
}

export function currentHost(): Host {
  return registry[HOST] ?? tslabHost() ?? plainNode;
}

/** Holds the cell open for `work`. The returned promise still rejects unhandled if nobody looks at it. */
export function tracked<T>(work: Promise<T>): Promise<T> {
  const ignore = (): void => {};
  currentHost().track(work.then(ignore, ignore));
  return work.then((value) => value);
}
