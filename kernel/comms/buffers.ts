// Widget state travels as JSON, with its binary values lifted out into the message's buffers.
import type { Json } from "../protocol/message.js";

type Path = (string | number)[];

interface SplitState {
  readonly state: Json;
  readonly paths: Path[];
  readonly buffers: ArrayBufferView[];
}

function isPlainObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function isBinary(value: unknown): value is ArrayBuffer | ArrayBufferView {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

export function splitBuffers(whole: Json): SplitState {
  const paths: Path[] = [];
  const buffers: ArrayBufferView[] = [];
  const strip = (value: unknown, path: Path): unknown => {
    if (isBinary(value)) {
      paths.push(path);
      buffers.push(value instanceof ArrayBuffer ? new Uint8Array(value) : value);
      // JSON leaves an undefined key out and writes null in an array, which is what the protocol asks for.
      return undefined;
    }
    const child = (item: unknown, key: string | number): unknown =>
      typeof item === "object" ? strip(item, [...path, key]) : item;
    if (Array.isArray(value)) return value.map(child);
    if (!isPlainObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, child(item, key)]));
  };
  return { state: strip(whole, []) as Json, paths, buffers };
}

/** Puts each buffer at its path in `state`. Paths come from the browser, so they follow own properties only. */
export function joinBuffers(state: Json, paths: unknown, buffers: Uint8Array[]): void {
  if (!Array.isArray(paths)) return;
  paths.forEach((path: unknown, index) => {
    if (!Array.isArray(path) || path.length === 0 || !buffers[index]) throw new Error("a buffer path has no buffer");
    let holder = state;
    for (const key of path.slice(0, -1)) {
      if (!Object.hasOwn(holder, key)) throw new Error("a buffer path leads nowhere");
      holder = holder[key] as Json;
    }
    Object.defineProperty(holder, path.at(-1), {
      value: buffers[index],
      enumerable: true,
      writable: true,
      configurable: true,
    });
  });
}
