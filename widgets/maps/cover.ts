// The kernel's half of Cover. A cell's output is only a picture, marked with the id of a model. One widget, which
// is never displayed, watches the page for such pictures and covers each with its live view.
// Bundles and data travel as messages, never as state, so a saved notebook holds neither.
import { randomUUID } from "node:crypto";
import type { Host, WidgetModel, WidgetState } from "../../host.js";
import { readAsset } from "../export/assets.js";
import type { ToKernel, ToPage } from "../spec/link.js";
import { pack, unpack } from "../spec/wire.js";

type Responder = (method: string, params: unknown, signal: AbortSignal) => Promise<unknown>;
type CommHost = Host & Required<Pick<Host, "openWidget">>;

const hubTokens = new WeakMap<Host, string>();

export const hasComms = (host: Host): host is CommHost => host.openWidget !== undefined;

function hubToken(host: CommHost): string {
  const known = hubTokens.get(host);
  if (known) return known;
  const token = randomUUID();
  const hub = host.openWidget({
    _model_module: "anywidget",
    _model_name: "AnyModel",
    _model_module_version: "*",
    _view_module: "anywidget",
    _view_name: "AnyView",
    _view_module_version: "*",
    _esm: readAsset("cover.js").toString(),
    token,
  });
  hub.onClose(() => hubTokens.delete(host));
  hubTokens.set(host, token);
  return token;
}

/** One map's model, and the requests that its views have under way. */
export class Cover {
  /** What the map's picture must carry. */
  readonly mark: string;
  closed = false;
  private readonly model: WidgetModel;
  private readonly running = new Map<string, AbortController>();

  constructor(
    host: CommHost,
    state: WidgetState,
    private readonly respond: Responder,
  ) {
    const token = hubToken(host);
    this.model = host.openWidget({
      _model_module: "@jupyter-widgets/base",
      _model_name: "WidgetModel",
      _model_module_version: "2.0.0",
      _view_module: null,
      _view_name: null,
      _view_module_version: "",
      ...state,
    });
    this.mark = `${token}/${this.model.id}`;
    this.model.onMessage((content, buffers) => void this.receive(unpack((content as { json: string }).json, buffers)));
    this.model.onClose(() => {
      this.closed = true;
      for (const request of this.running.values()) request.abort();
    });
  }

  set(changes: WidgetState): void {
    if (!this.closed) this.model.set(changes);
  }

  close(): void {
    this.model.close();
  }

  send(message: ToPage): void {
    const { json, buffers } = pack(message);
    if (!this.closed) this.model.send({ json }, buffers);
  }

  private async receive(message: ToKernel): Promise<void> {
    if ("cancel" in message) return this.running.get(message.cancel)?.abort();
    const { id, method, params } = message;
    const request = new AbortController();
    this.running.set(id, request);
    try {
      const answer = await this.respond(method, params, request.signal);
      if (!request.signal.aborted) this.send({ id, answer });
    } catch (error) {
      if (!request.signal.aborted) this.send({ id, error: (error as Error)?.message ?? String(error) });
    } finally {
      this.running.delete(id);
    }
  }
}
