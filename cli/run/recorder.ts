import type { MimeBundle } from "../../host.js";
import type { Json } from "../../kernel/protocol/message.js";
import type { Frontend } from "../../kernel/session/frontend.js";
import type { Cell, CellOutput } from "./notebook-file.js";

/** No kernel will stand behind the saved notebook, so a widget's view could only show an error. */
const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

interface DisplayContent {
  readonly data: MimeBundle;
  readonly metadata: Json;
  readonly transient?: { readonly display_id: string };
}

export type Echo = (name: "stdout" | "stderr", text: string) => void;

/** Keeps a session's output in a notebook's cells, as a front end would, and echoes it as text. */
export class Recorder implements Frontend {
  readonly live = false;
  readonly #displays = new Map<string, CellOutput>();
  #outputs: CellOutput[] = [];
  #clearOnNext = false;

  constructor(
    private readonly echo: Echo,
    readonly openWidget: Frontend["openWidget"],
  ) {}

  begin(cell: Cell): void {
    this.#outputs = cell.outputs = [];
    this.#clearOnNext = false;
  }

  stream(name: "stdout" | "stderr", text: string): void {
    const last = this.#outputs.at(-1);
    if (!this.#clearOnNext && last?.output_type === "stream" && last.name === name) last.text += text;
    else this.#add({ output_type: "stream", name, text });
    this.echo(name, text);
  }

  publish(type: string, sent: Json): void {
    // As on the wire: later changes to the values must not show, and what JSON cannot hold fails now.
    const content = JSON.parse(JSON.stringify(sent));
    if (type === "error") this.#add({ output_type: "error", ...content });
    else if (type === "clear_output" && content.wait) this.#clearOnNext = true;
    else if (type === "clear_output") this.#outputs.length = 0;
    else if (type !== "execute_input") this.#display(type, content);
  }

  input(): Promise<string> {
    return Promise.reject(new Error("input() needs someone to answer, and `redrock run` has nobody to ask."));
  }

  #display(type: string, { transient, ...content }: DisplayContent): void {
    delete content.data[WIDGET_VIEW];
    if (content.data["text/plain"]) this.echo("stdout", `${content.data["text/plain"]}\n`);
    if (type === "update_display_data") Object.assign(this.#displays.get(transient!.display_id) ?? {}, content);
    else {
      const output: CellOutput = { output_type: type as "display_data" | "execute_result", ...content };
      if (transient) this.#displays.set(transient.display_id, output);
      this.#add(output);
    }
  }

  #add(output: CellOutput): void {
    if (this.#clearOnNext) this.#outputs.length = 0;
    this.#clearOnNext = false;
    this.#outputs.push(output);
  }
}
