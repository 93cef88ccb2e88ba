import { unreadable } from "../errors.js";
import { LONGEST_RECORD, TOO_LONG } from "../text/lines.js";
import { type Json, JsonFault, JsonParser, type JsonSyntax } from "./parser.js";

const BATCH_LENGTH = 256;

function countLineFeeds(text: string, end: number): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Walks a JSON text of any length, holding only the value in hand. */
export class JsonStream {
  #parser: JsonParser;
  #ended = false;
  /** The line and column, from 0, at which the parser's text begins. */
  #origin = { line: 0, column: 0 };
  readonly #pieces: AsyncIterator<string>;

  constructor(
    pieces: AsyncIterable<string>,
    readonly path: string,
    syntax: JsonSyntax = {},
  ) {
    this.#pieces = pieces[Symbol.asyncIterator]();
    this.#parser = new JsonParser("", syntax);
  }

  /** Where the stream stands, or where `offset` lies, as an error says it. */
  place(offset = this.#parser.at): string {
    const { line, column } = this.#locate(offset);
    return `line ${line + 1}, column ${column + 1}`;
  }

  peek(): Promise<string> {
    return this.#read((parser) => parser.peek());
  }

  value(): Promise<Json> {
    return this.#read((parser) => parser.value());
  }

  /** The next value if the text that is held has all of it, which spares waiting at each step. Otherwise undefined. */
  valueInHand(): Json | undefined {
    const start = this.#parser.at;
    try {
      return this.#parser.value();
    } catch {
      // Reading it step by step will meet any real fault again, and place it.
      this.#parser.at = start;
      return undefined;
    }
  }

  /** Takes `char` if it comes next. */
  async skip(char: string): Promise<void> {
    if ((await this.peek()) === char) await this.#expect(char);
  }

  /** The elements of the array that comes next. Objects come as many at a time as the text that is held has. */
  async *batches(): AsyncGenerator<Json[]> {
    for await (const first of this.elements()) {
      const batch = [first];
      for (let next = first; next instanceof Map && batch.length < BATCH_LENGTH; ) {
        next = this.#objectInHand();
        if (next) batch.push(next);
      }
      yield batch;
    }
  }

  /** The elements of the array that comes next. */
  async *elements(): AsyncGenerator<Json> {
    await this.#expect("[");
    if ((await this.peek()) === "]") return void (await this.#expect("]"));
    do yield await this.value();
    while ((await this.#expect(",]")) === ",");
  }

  /** The names in the object that comes next. The caller reads each one's value. */
  async *members(): AsyncGenerator<string> {
    await this.#expect("{");
    if ((await this.peek()) === "}") return void (await this.#expect("}"));
    do yield await this.#read((parser) => parser.key());
    while ((await this.#expect(",}")) === ",");
  }

  async close(): Promise<void> {
    await this.#pieces.return?.();
  }

  /** The object after the comma that comes next, or null without moving. */
  #objectInHand(): Json {
    const parser = this.#parser;
    const start = parser.at;
    try {
      if (parser.expect(",]") === "," && parser.peek() === "{") return parser.value();
    } catch {
      // As in `valueInHand`.
    }
    parser.at = start;
    return null;
  }

  #expect(choices: string): Promise<string> {
    return this.#read((parser) => parser.expect(choices));
  }

  #locate(offset: number): { line: number; column: number } {
    const { text } = this.#parser;
    const lines = countLineFeeds(text, offset);
    const column = lines > 0 ? offset - text.lastIndexOf("\n", offset - 1) - 1 : this.#origin.column + offset;
    return { line: this.#origin.line + lines, column };
  }

  /** Runs `step`, and again with more text for as long as it reaches the end of what is held. */
  async #read<T>(step: (parser: JsonParser) => T): Promise<T> {
    for (;;) {
      const start = this.#parser.at;
      try {
        const result = step(this.#parser);
        if (this.#ended || this.#parser.at < this.#parser.text.length) return result;
      } catch (error) {
        if (!(error instanceof JsonFault)) throw error;
        if (this.#ended || !error.early) throw unreadable(this.path, error.message, this.place(error.offset));
      }
      await this.#refill(start);
    }
  }

  async #refill(start: number): Promise<void> {
    let text = this.#parser.text.slice(start);
    if (text.length > LONGEST_RECORD) {
      throw unreadable(
        this.path,
        `${TOO_LONG} sedona.open reads a FeatureCollection a feature at a time.`,
        this.place(start),
      );
    }
    // Growing fourfold keeps the repeated parsing of a long value to a third more than once.
    const wanted = Math.min(text.length * 4, LONGEST_RECORD);
    while (text.length <= wanted && !this.#ended) {
      const { value, done } = await this.#pieces.next();
      if (done) this.#ended = true;
      else text += value;
    }
    this.#origin = this.#locate(start);
    this.#parser = new JsonParser(text, this.#parser.syntax);
  }
}
