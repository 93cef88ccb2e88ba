import type { WidgetModel, WidgetState } from "../../host.js";
import { Comms } from "./comms.js";
import { WidgetManager } from "./widget-manager.js";

/** A model that keeps its state and talks to no page, for notebooks that run without one. */
export function offlineWidget(state: WidgetState): WidgetModel {
  return new WidgetManager(new Comms(() => {})).open(state);
}
