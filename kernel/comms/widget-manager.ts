import type { WidgetModel, WidgetState } from "../../host.js";
import { splitBuffers } from "./buffers.js";
import type { Comm, Comms } from "./comms.js";
import { CommWidgetModel, stateIn } from "./widget-model.js";

const WIDGET_TARGET = "jupyter.widget";
const WIDGET_PROTOCOL = "2.1.0";

/** Holds the open widget models, and hands them all to a page that connects or reloads. */
export class WidgetManager {
  readonly #models = new Set<CommWidgetModel>();

  constructor(private readonly comms: Comms) {
    comms.accept(WIDGET_TARGET, (comm, data, buffers) => this.#keep(comm, stateIn(data, buffers)));
    comms.accept("jupyter.widget.control", (comm) => {
      comm.onMessage = (data) => data.method === "request_states" && this.#sendStates(comm);
    });
  }

  open(whole: WidgetState): WidgetModel {
    const { state, paths, buffers } = splitBuffers(whole);
    const extras = { metadata: { version: WIDGET_PROTOCOL }, buffers };
    return this.#keep(this.comms.open(WIDGET_TARGET, { state, buffer_paths: paths }, extras), whole);
  }

  #keep(comm: Comm, state: WidgetState): WidgetModel {
    const model = new CommWidgetModel(comm, state);
    this.#models.add(model);
    model.onClose(() => this.#models.delete(model));
    return model;
  }

  #sendStates(control: Comm): void {
    const entries = [...this.#models].map(({ id, state }) => [
      id,
      {
        model_name: state._model_name,
        model_module: state._model_module,
        model_module_version: state._model_module_version,
        state,
      },
    ]);
    const { state: states, paths, buffers } = splitBuffers(Object.fromEntries(entries));
    control.send({ method: "update_states", states, buffer_paths: paths }, buffers);
  }
}
