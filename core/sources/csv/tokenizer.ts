// Splits CSV text into records. It reads whatever DuckDB's strict reader does in the same way, and much besides.
import { unreadable } from "../errors.js";
import type { Dialect } from "./dialect.js";

const LONGEST_CSV_RECORD = 2 ** 25;

export interface CsvRecord {
  /** An empty field is null unless it was quoted. */
  readonly fields: (string | null)[];
  /** The line on which it starts, from 1. */
  readonly line: number;
  readonly raw: string;
  /** False for a last record that no line end follows. */
  readonly ended: boolean;
}

const literal = (text: string): string =>
  text.replace(/[^\w]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
const countLines = (text: string): number => text.match(/\r\n|\n|\r/g)?.length ?? 0;

export class CsvTokenizer {
  /** Set once a quote has been met that neither closes its field nor is escaped. */
  sawStrayQuote = false;
  #pending = "";
  #retryAt = 0;
  #line = 1;
  readonly #fieldEnd: RegExp;
  readonly #lineEnd: RegExp;
  readonly #special: RegExp;

  constructor(
    readonly dialect: Dialect,
    readonly path: string,
  ) {
    const lineEnd = `\\r\\n|[\\r\\n${literal(dialect.lineEnd)}]`;
    this.#fieldEnd = new RegExp(`${literal(dialect.separator)}|${lineEnd}|$`, "g");
    this.#lineEnd = new RegExp(`${lineEnd}|$`, "g");
    this.#special = new RegExp(`[${literal(dialect.quote + dialect.escape)}]`, "g");
  }

  /** The records that `piece` completes. Blank lines and comments give none. */
  push(piece: string, last: boolean): CsvRecord[] {
    this.#pending += piece;
    // A long record is tried again only when the text has doubled, which keeps the whole linear.
    if (!last && this.#pending.length < this.#retryAt) return [];
    const text = this.#pending;
    const records: CsvRecord[] = [];
    let at = 0;
    while (at < text.length) {
      const next = this.#record(text, at, last, records);
      if (next === undefined) break;
      at = next;
    }
    this.#pending = text.slice(at);
    this.#retryAt = Math.min(this.#pending.length * 2, LONGEST_CSV_RECORD + 1);
    if (this.#pending.length > LONGEST_CSV_RECORD) {
      throw this.#fault(`a record passes the limit of ${LONGEST_CSV_RECORD / 2 ** 20} MiB. Is a quote left open?`);
    }
    return records;
  }

  #fault(cause: string): Error {
    return unreadable(this.path, cause, `line ${this.#line}`);
  }

  #find(pattern: RegExp, text: string, from: number): RegExpExecArray {
    pattern.lastIndex = from;
    return pattern.exec(text)!;
  }

  /** Reads the record at `start`, and gives where the next begins; undefined if more text is needed. */
  #record(text: string, start: number, last: boolean, records: CsvRecord[]): number | undefined {
    const { separator, quote, comment, trimStart, trimEnd } = this.dialect;
    const fields: (string | null)[] = [];
    const isComment = text[start] === comment;
    for (let at = start; ; ) {
      while (trimStart && (text[at] === " " || text[at] === "\t") && !text.startsWith(separator, at)) at++;
      const quoted = !isComment && text[at] === quote ? this.#quoted(text, at, last) : null;
      if (quoted === undefined) return undefined;
      const { 0: ending, index } = this.#find(isComment ? this.#lineEnd : this.#fieldEnd, text, quoted?.end ?? at);
      const next = index + ending.length;
      if (next === text.length && !last) return undefined;
      if (quoted && text.slice(quoted.end, index).trim() === "") fields.push(quoted.value);
      else {
        // As in Spark, a field with text after its closing quote is kept as it was written.
        this.sawStrayQuote ||= quoted !== null;
        fields.push((trimEnd ? text.slice(at, index).trimEnd() : text.slice(at, index)) || null);
      }
      at = next;
      if (ending === separator) continue;
      const raw = text.slice(start, index);
      const isBlank = fields.length === 1 && raw.trim() === "";
      if (!isComment && !isBlank) records.push({ fields, line: this.#line, raw, ended: ending !== "" });
      this.#line += 1 + countLines(raw);
      return next;
    }
  }

  #quoted(text: string, opening: number, last: boolean): { value: string; end: number } | undefined {
    const { quote, escape: escaper } = this.dialect;
    let value = "";
    for (let at = opening + 1; ; ) {
      const found: RegExpExecArray | null = this.#find(this.#special, text, at);
      if (!found && !last) return undefined;
      if (!found) {
        throw this.#fault(
          `a quote opens and never closes. The file is truncated, or needs the option quote or escape${escaper === quote ? "" : ` (try escape = ${quote})`}.`,
        );
      }
      const [char, following] = [found[0], text[found.index + 1]];
      value += text.slice(at, found.index);
      const escapes = following === quote || (char !== quote && following === escaper);
      if (!escapes && char === quote) return { value, end: found.index + 1 };
      value += escapes ? following : char;
      at = found.index + (escapes ? 2 : 1);
    }
  }
}

export async function* recordsOf(
  pieces: AsyncIterable<string>,
  dialect: Dialect,
  path: string,
): AsyncGenerator<CsvRecord[]> {
  const tokenizer = new CsvTokenizer(dialect, path);
  for await (const piece of pieces) yield tokenizer.push(piece, false);
  yield tokenizer.push("", true);
}
