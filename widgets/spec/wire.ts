// Carries plain data with typed arrays in it, as JSON beside binary buffers.

const ARRAYS = { Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
type ArrayName = keyof typeof ARRAYS;
const ARRAY_NAMES = Object.keys(ARRAYS) as ArrayName[];
const STEPS = 2 ** 32 - 1;

interface Reference {
  readonly $array: ArrayName;
  readonly buffer: number;
  /** For quantised positions: the least x and y, and the size of a step in each. */
  readonly grid?: readonly number[];
}

interface Packed {
  readonly json: string;
  readonly buffers: Uint8Array[];
}

/** Halves the bytes of positions. Over the whole globe a step is a centimetre, and it is finer over less. */
function quantise(positions: Float64Array): { steps: Uint32Array; grid: number[] } {
  const steps = new Uint32Array(positions.length);
  const grid = [0, 0, 0, 0];
  for (const axis of [0, 1]) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = axis; i < positions.length; i += 2) {
      low = Math.min(low, positions[i]!);
      high = Math.max(high, positions[i]!);
    }
    const step = (high - low) / STEPS || 1;
    for (let i = axis; i < positions.length; i += 2) steps[i] = Math.floor((positions[i]! - low) / step + 0.5);
    [grid[axis], grid[axis + 2]] = [low, step];
  }
  return { steps, grid };
}

export function pack(value: unknown): Packed {
  const buffers: Uint8Array[] = [];
  const keep = (view: ArrayBufferView): number =>
    buffers.push(new Uint8Array(view.buffer, view.byteOffset, view.byteLength)) - 1;
  const json = JSON.stringify({ value }, function (this: Record<string, unknown>, key: string, item: unknown): unknown {
    // A Buffer has been through its toJSON by now, so look at the original.
    const original = this[key];
    if (!ArrayBuffer.isView(original)) return item;
    const name = ARRAY_NAMES.find((candidate) => Object.prototype.toString.call(original) === `[object ${candidate}]`);
    if (!name) throw new TypeError(`A ${original.constructor.name} cannot be sent to a map.`);
    if (key !== "positions" || name !== "Float64Array" || original.byteLength === 0) {
      return { $array: name, buffer: keep(original) } satisfies Reference;
    }
    const { steps, grid } = quantise(original as Float64Array);
    return { $array: "Uint32Array", buffer: keep(steps), grid } satisfies Reference;
  });
  return { json, buffers };
}

export function unpack<T>(json: string, buffers: readonly (ArrayBufferView | ArrayBuffer)[]): T {
  return JSON.parse(json, (_key: string, item: Reference | null): unknown => {
    if (!item?.$array || !ARRAY_NAMES.includes(item.$array) || typeof item.buffer !== "number") return item;
    const source = buffers[item.buffer]!;
    // Copied, because a view into a message need not be aligned.
    const bytes = ArrayBuffer.isView(source)
      ? source.buffer.slice(source.byteOffset, source.byteOffset + source.byteLength)
      : source;
    const array = new ARRAYS[item.$array](bytes as ArrayBuffer);
    const { grid } = item;
    if (!grid) return array;
    const positions = new Float64Array(array.length);
    for (let i = 0; i < array.length; i++) positions[i] = grid[i & 1]! + array[i]! * grid[2 + (i & 1)]!;
    return positions;
  }).value;
}

/** Packs a value as one run of bytes: the number of pieces, their lengths, and the pieces. */
export function packBytes(value: unknown): Uint8Array {
  const { json, buffers } = pack(value);
  const pieces = [new TextEncoder().encode(json), ...buffers];
  const header = new Uint32Array([pieces.length, ...pieces.map((piece) => piece.length)]);
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, header.byteLength));
  let offset = 0;
  for (const piece of [new Uint8Array(header.buffer), ...pieces]) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

export function unpackBytes<T>(bytes: ArrayBuffer): T {
  const count = new Uint32Array(bytes, 0, 1)[0]!;
  let offset = 4 * (count + 1);
  const [json, ...buffers] = Array.from(new Uint32Array(bytes, 4, count), (length) => {
    offset += length;
    return new Uint8Array(bytes, offset - length, length);
  });
  return unpack(new TextDecoder().decode(json), buffers);
}
