import { currentHost, DISPLAY, type MimeBundle, tracked } from "../../host.js";
import { BLANK, bundleOf } from "../session/bundle.js";
import type { NotebookHost } from "../session/notebook-host.js";
import { display as byType, type Display } from "./tslab.js";

export interface DisplayHandle {
  /** Shows another value in the same place. */
  update(value: unknown): void;
}

const host = (): NotebookHost => currentHost() as NotebookHost;

/** Keeps a handle from being printed when it is a cell's last value. */
export function quiet<T extends object>(handle: T): T {
  return Object.defineProperty(handle, DISPLAY, { value: (): MimeBundle => ({}) });
}

function displayValue(first: unknown): DisplayHandle {
  const output = host().reserveOutput();
  let latest: AbortController | undefined;
  output.gone.addEventListener("abort", () => latest?.abort());
  const draw = (value: unknown, show: (bundle: MimeBundle) => void): void => {
    const isFirst = latest === undefined;
    latest?.abort();
    latest = new AbortController();
    const gone = output.gone.aborted ? output.gone : latest.signal;
    // A slow rendering, or a map that redraws itself, must not replace a newer value.
    const update = (bundle: MimeBundle, metadata?: MimeBundle): void =>
      void (gone.aborted || output.update(bundle, metadata));
    const bundle = bundleOf(value, { update, gone });
    if (bundle instanceof Promise) {
      // The blank holds the output's place among the lines printed after it.
      if (isFirst) show(BLANK);
      void tracked(bundle.then(update));
    } else show(Object.keys(bundle).length > 0 ? bundle : BLANK);
  };
  draw(first, output.show);
  return quiet({ update: (value: unknown): void => draw(value, output.update) });
}

/**
 * Shows a value under the cell, as if it were the cell's last. Its methods show content of one type.
 *
 * @example
 * const status = display("working");
 * status.update("done");
 * display.markdown("**Finished**");
 */
export const display: ((value: unknown) => DisplayHandle) & Display = Object.assign(displayValue, byType);

/**
 * Clears the cell's output. With `wait`, it stays until there is new output, which avoids flicker.
 *
 * @example
 * for (const step of [1, 2, 3]) {
 *   clearOutput({ wait: true });
 *   console.log(`Step ${step}`);
 * }
 */
export function clearOutput({ wait = false }: { wait?: boolean } = {}): void {
  host().clearOutput(wait);
}

/**
 * Asks for a line of text under the cell. With `password`, what is typed stays hidden.
 *
 * @example
 * const askName = () => input("Your name? ");
 */
export function input(prompt = "", { password = false }: { password?: boolean } = {}): Promise<string> {
  return host().input(prompt, password);
}
