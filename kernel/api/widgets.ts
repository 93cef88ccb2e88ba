import { randomUUID } from "node:crypto";
import { currentHost, DISPLAY, type MimeBundle, type WidgetModel, type WidgetState } from "../../host.js";
import { offlineWidget } from "../comms/offline-widget.js";
import { plainText } from "../session/bundle.js";
import { quiet } from "./output.js";

/** An input with one value, which both the page and the kernel can change. */
export interface Control<Value> {
  value: Value;
  /** Listens for changes made in the page. Returns a function that stops listening. */
  onChange(listener: (value: Value) => void): () => void;
  close(): void;
}

/** A widget whose view is your own module, and whose state both sides share. */
export interface Widget<State> {
  get<Key extends keyof State & string>(key: Key): State[Key];
  set(changes: Partial<State>): void;
  /** Listens for changes made in the page. Returns a function that stops listening. */
  onChange(listener: (changes: Partial<State>) => void): () => void;
  /** The view hears it as `model.on("msg:custom", (content, buffers) => …)`. */
  send(content: unknown, buffers?: ArrayBufferView[]): void;
  /** Listens for the view's `model.send(content)`. Returns a function that stops listening. */
  onMessage(listener: (content: unknown, buffers: Uint8Array[]) => void): () => void;
  close(): void;
}

function open(module: string, version: string, name: string, view: string, state: WidgetState): WidgetModel {
  return (currentHost().openWidget ?? offlineWidget)({
    _model_module: module,
    _model_module_version: version,
    _model_name: `${name}Model`,
    _view_module: module,
    _view_module_version: version,
    _view_name: `${view}View`,
    ...state,
  });
}

function shownAs<T extends object>(widget: T, model: WidgetModel, text: () => string): T {
  const view = { model_id: model.id, version_major: 2, version_minor: 0 };
  const bundle = (): MimeBundle => ({ "application/vnd.jupyter.widget-view+json": view, "text/plain": text() });
  return Object.defineProperty(widget, DISPLAY, { value: bundle });
}

interface Binding<Value> {
  /** The key of the state that holds the value. */
  readonly key: string;
  read(stored: unknown): Value;
  write(value: Value): unknown;
}

function control<Value>(
  name: string,
  state: WidgetState,
  first: Value,
  { key, read, write }: Binding<Value>,
): Control<Value> {
  const model = open("@jupyter-widgets/controls", "2.0.0", name, name, { ...state, [key]: write(first) });
  const made: Control<Value> = {
    get value(): Value {
      return read(model.get(key));
    },
    set value(value: Value) {
      model.set({ [key]: write(value) });
    },
    onChange: (listener) => quiet(model.onChange((changes) => key in changes && listener(made.value))),
    close: () => model.close(),
  };
  return shownAs(made, model, () => `${state.description || name}: ${plainText(made.value)}`);
}

const decimalsOf = (number: number): number => number.toFixed(12).split(".")[1]?.replace(/0+$/, "").length ?? 0;

/** Spares an object without a `toString` of its own the label "[object Object]". */
const labelOf = (choice: unknown): string =>
  String(choice) === "[object Object]" ? plainText(choice) : String(choice);

interface SliderOptions {
  description?: string;
  /** 0 by default. */
  min?: number;
  /** 100 by default. */
  max?: number;
  /** 1 by default. */
  step?: number;
  value?: number;
  /** Reports changes during a drag, not only at its end. Off by default. */
  continuous?: boolean;
}

/** Controls and widgets of your own. Show one as a cell's last value, or with `display`. */
export const widgets = {
  /**
   * A slider over a range of numbers.
   *
   * @example
   * const radius = widgets.slider({ description: "Radius", min: 1, max: 50, value: 10 });
   * radius.onChange((value) => console.log(value));
   */
  slider(options: SliderOptions = {}): Control<number> {
    const { description = "", min = 0, max = 100, step = 1, value = min, continuous = false } = options;
    if (!(min < max && step > 0)) throw new RangeError("A slider needs min below max, and a step above 0.");
    const isWhole = [min, step, value].every(Number.isInteger);
    const write = (next: number): number => {
      if (!(next >= min && next <= max))
        throw new RangeError(`${next} is outside the slider's range, ${min} to ${max}.`);
      if (isWhole && !Number.isInteger(next))
        throw new RangeError(`This slider holds whole numbers, not ${next}. Give it a step such as 0.5.`);
      return next;
    };
    const decimals = Math.max(decimalsOf(min), decimalsOf(step), 1);
    const state = {
      description,
      min,
      max,
      step,
      continuous_update: continuous,
      readout_format: isWhole ? "d" : `.${decimals}f`,
    };
    return control(isWhole ? "IntSlider" : "FloatSlider", state, value, { key: "value", read: Number, write });
  },

  /**
   * A choice among values.
   *
   * @example
   * const scheme = widgets.dropdown({ description: "Scheme", options: ["quantiles", "jenks"] });
   * scheme.value; // "quantiles"
   */
  dropdown<const Value>(options: {
    description?: string;
    options: readonly Value[];
    value?: NoInfer<Value>;
  }): Control<Value> {
    const { description = "", options: choices, value = choices[0] as Value } = options;
    const write = (next: Value): number => {
      if (choices.includes(next)) return choices.indexOf(next);
      throw new RangeError(`${plainText(next)} is not among the dropdown's options, ${plainText(choices)}.`);
    };
    const read = (index: unknown): Value => choices[index as number] as Value;
    return control("Dropdown", { description, _options_labels: choices.map(labelOf) }, value, {
      key: "index",
      read,
      write,
    });
  },

  /**
   * A box to tick.
   *
   * @example
   * const labels = widgets.checkbox({ description: "Show labels", value: true });
   */
  checkbox({ description = "", value = false }: { description?: string; value?: boolean } = {}): Control<boolean> {
    return control<boolean>("Checkbox", { description }, value, { key: "value", read: Boolean, write: Boolean });
  },

  /**
   * A widget of your own. `esm` is the source of an anywidget module. Typed arrays in `state` travel as binary.
   *
   * @example
   * const hello = widgets.custom({
   *   state: { name: "world" },
   *   esm: `export default { render({ model, el }) { el.textContent = "Hello, " + model.get("name"); } };`,
   * });
   */
  custom<State extends object = Record<string, unknown>>(options: {
    esm: string;
    css?: string;
    state?: State;
  }): Widget<State> {
    const { esm, css = "", state } = options;
    const model = open("anywidget", "*", "Any", "Any", { ...state, _esm: esm, _css: css, _anywidget_id: randomUUID() });
    const made: Widget<State> = {
      get: <Key extends keyof State & string>(key: Key): State[Key] => model.get(key) as State[Key],
      set: (changes) => model.set(changes),
      onChange: (listener) => quiet(model.onChange((changes) => listener(changes as Partial<State>))),
      send: (content, buffers) => model.send(content, buffers),
      onMessage: (listener) => quiet(model.onMessage(listener)),
      close: () => model.close(),
    };
    return shownAs(made, model, () => "A widget, which shows while its kernel runs.");
  },
};
