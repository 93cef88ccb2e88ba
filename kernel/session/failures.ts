// Turns what a cell throws into Jupyter's error message.
import { pathToFileURL } from "node:url";
import { isNativeError } from "node:util/types";
import type { Problem } from "../compiler/types.js";
import { plainText } from "./bundle.js";
import { excerpt, type Place, placeAt, red, type Source } from "./excerpt.js";
import type { Stacks } from "./stacks.js";

export interface Failure {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
}

const MOST_PROBLEMS = 20;
const MOST_FRAMES = 12;
const MOST_CAUSES = 4;

/** V8 quotes compiled code in some messages. */
function asWritten(message: unknown): string {
  return String(message).replace(/\(0 ?, \$scope\.([^)]+)\)|\$scope\./g, "$1");
}

/** A cell that does not compile, and so has not run. */
export class CompileError extends Error {
  readonly traceback: string[];

  constructor(problems: Problem[], syntax: boolean, cell: Source) {
    const shown = problems.slice(0, MOST_PROBLEMS);
    super(shown.map(({ message }) => message).join("\n"));
    this.name = syntax ? "SyntaxError" : "TypeError";
    this.traceback = shown.map(({ message, code, start, length, file }) => {
      const source = file ? { label: file.path, text: file.text } : cell;
      return `${red(`${this.name} TS${code}`)}: ${message}\n${excerpt(source, placeAt(source.text, start), length)}`;
    });
    if (problems.length > shown.length) this.traceback.push(`… and ${problems.length - shown.length} more`);
  }
}

export class Failures {
  /** Where a cell was waiting when an error reached it, for errors whose stack has lost sight of the cell. */
  readonly #awaitedAt = new WeakMap<object, { source: Source; place: Place }>();
  readonly #hidden: string[];

  constructor(
    private readonly stacks: Stacks,
    ownFolder: string,
  ) {
    this.#hidden = [
      "node:",
      "(<anonymous>)",
      "(index ",
      "at Code:",
      "at async Code:",
      ownFolder,
      pathToFileURL(ownFolder).href,
    ];
  }

  noteAwait(error: unknown, source: Source, offset: number): void {
    if (error instanceof Error) this.#awaitedAt.set(error, { source, place: placeAt(source.text, offset) });
  }

  describe(thrown: unknown): Failure {
    try {
      if (thrown instanceof Error || isNativeError(thrown)) {
        const traceback = thrown instanceof CompileError ? thrown.traceback : this.#traceback(thrown);
        return { ename: String(thrown.name), evalue: asWritten(thrown.message), traceback };
      }
      const evalue = typeof thrown === "string" ? thrown : plainText(thrown);
      return { ename: "Uncaught", evalue, traceback: [`${red("Uncaught")}: ${evalue}`] };
    } catch {
      const evalue = "The cell threw a value that cannot be shown.";
      return { ename: "Uncaught", evalue, traceback: [evalue] };
    }
  }

  #traceback(error: Error): string[] {
    const stack = String(error.stack ?? "");
    const frames = stack
      .slice(Math.max(0, stack.indexOf(error.message) + error.message.length))
      .split("\n")
      .filter((line) => /^\s+at /.test(line) && !this.#hidden.some((hidden) => line.includes(hidden)));
    const inCell = frames.map((frame) => this.stacks.cellPlaceIn(frame)).find(Boolean) ?? this.#awaitedAt.get(error);
    const lines = [`${red(String(error.name))}: ${asWritten(error.message)}`];
    if (inCell) lines.push(excerpt(inCell.source, inCell.place));
    // A single frame in a cell says no more than the excerpt.
    if (frames.length > 1 || !inCell) lines.push(...frames.slice(0, MOST_FRAMES));

    const causes: unknown[] = error instanceof AggregateError ? [...error.errors] : [];
    for (let { cause } = error; cause !== undefined && causes.length < MOST_CAUSES; cause = (cause as Error)?.cause) {
      causes.push(cause);
    }
    for (const cause of causes.slice(0, MOST_CAUSES)) {
      const text = cause instanceof Error ? `${cause.name}: ${cause.message}` : plainText(cause);
      if (!(cause instanceof Error && error.message.includes(cause.message))) lines.push(`Caused by ${text}`);
    }
    return lines;
  }
}
