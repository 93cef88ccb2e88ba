import { distance } from "fastest-levenshtein";

/** A place in SQL text. */
export interface Position {
  readonly source: string;
  readonly offset: number;
}

const EXCERPT_RADIUS = 60;

function locate({ source, offset }: Position): { line: number; column: number; excerpt: string } {
  const before = source.slice(0, offset).split("\n");
  const head = before.at(-1)!;
  const tail = source.slice(offset, offset + EXCERPT_RADIUS).split("\n")[0]!;
  const shown = head.slice(-EXCERPT_RADIUS).replaceAll("\t", " ");
  const excerpt = `  ${shown}${tail}\n  ${" ".repeat([...shown].length)}^`;
  return { line: before.length, column: [...head].length + 1, excerpt };
}

/**
 * A query that cannot be parsed or makes no sense. `line` and `column` count from 1.
 *
 * @example
 * await sedona.sql("SELECT nope").collect().catch((error) => error instanceof SqlError && error.column); // 8
 */
export class SqlError extends Error {
  override readonly name = "SqlError";
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(message: string);
  /** @internal */
  constructor(message: string, at: Position | undefined);
  constructor(message: string, at?: Position) {
    const place = at && locate(at);
    super(place ? `${message} (line ${place.line}, column ${place.column})\n${place.excerpt}` : message);
    this.line = place?.line;
    this.column = place?.column;
  }
}

/** Returns ` Did you mean "x"?` for the nearest of `known`, or nothing where none is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const wanted = name.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < bestDistance && edits < Math.max(wanted.length, candidate.length)) {
      [best, bestDistance] = [candidate, edits];
    }
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
