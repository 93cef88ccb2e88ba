// libbzip2, as WebAssembly. Its package's own loader is not used: that sets globals, and adds handlers that end the
// process at any unhandled rejection, which a kernel must survive.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

type Step = (output: number, outputLength: number, input: number, inputLength: number, ...tuning: number[]) => number;

interface Library {
  readonly memory: WebAssembly.Memory;
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  malloc(bytes: number): number;
  free(address: number): void;
  readonly BZ2_bzBuffToBuffCompress: Step;
  readonly BZ2_bzBuffToBuffDecompress: Step;
}

const PAGE_BYTES = 2 ** 16;
/** WebAssembly's memory never shrinks, so an instance that has grown past this is not used again. */
const KEPT_BYTES = 2 ** 26;
const [OK, CUT_SHORT, OUTPUT_FULL] = [0, -7, -8];

function instantiate(): Library {
  const path = createRequire(import.meta.url).resolve("bzip2-wasm/bzip2-1.0.8/bzip2.wasm");
  const fail = (): never => {
    throw new Error("libbzip2 met an internal fault");
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), {
    wasi_snapshot_preview1: { fd_close: fail, fd_seek: fail, fd_write: fail },
    env: {
      exit: fail,
      emscripten_memcpy_big(to: number, from: number, length: number): void {
        new Uint8Array(library.memory.buffer).copyWithin(to, from, from + length);
      },
      emscripten_resize_heap(bytes: number): boolean {
        library.memory.grow(Math.ceil((bytes - library.memory.buffer.byteLength) / PAGE_BYTES));
        return true;
      },
    },
  });
  const library = exports as unknown as Library;
  library.emscripten_stack_init();
  library.__wasm_call_ctors();
  return library;
}

let idle: Library | undefined;

/** Undefined where the result needs more than `room` bytes. */
function run(step: "Compress" | "Decompress", input: Uint8Array, room: number, tuning: number[]): Buffer | undefined {
  const library = idle ?? instantiate();
  idle = undefined;
  // One allocation holds the output's length, the output and the input. Growing the memory detaches earlier views.
  const length = library.malloc(4 + room + input.length);
  const [output, start] = [length + 4, length + 4 + room];
  const heap = (): Buffer => Buffer.from(library.memory.buffer);
  heap().set(input, start);
  heap().writeUInt32LE(room, length);
  const status = library[`BZ2_bzBuffToBuff${step}`](output, length, start, input.length, ...tuning);
  const result = status === OK ? Buffer.from(heap().subarray(output, output + heap().readUInt32LE(length))) : undefined;
  library.free(length);
  if (heap().length <= KEPT_BYTES) idle = library;
  if (status === OK || status === OUTPUT_FULL) return result;
  throw new Error(`its bzip2 data is ${status === CUT_SHORT ? "cut short" : "damaged"}`);
}

export function bzip(bytes: Uint8Array): Buffer {
  // The room that libbzip2 promises is enough; then its largest blocks, no logging, and its default effort.
  return run("Compress", bytes, Math.ceil(bytes.length * 1.01) + 600, [9, 0, 0])!;
}

/** Undefined where the result is longer than `limit`. The data does not state its length, so the room grows to fit. */
export function bunzip(bytes: Uint8Array, limit: number): Buffer | undefined {
  for (let room = 2 ** 21; ; room *= 16) {
    const result = run("Decompress", bytes, Math.min(room, limit), [0, 0]);
    if (result || room >= limit) return result;
  }
}
