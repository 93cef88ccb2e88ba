// JSON.parse will not do: Spark tells 1 from 1.0, keeps every digit of a long, and errors must say where they are.
import { type Decimal, parseDecimal } from "../../sql/values.js";

/** A number without a point or exponent is a bigint. */
export type Json = null | boolean | string | bigint | number | Decimal | Json[] | JsonObject;
export type JsonObject = Map<string, Json>;

const DEEPEST_JSON = 100;

export class JsonFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
    /** Whether more text could have mended it. */
    readonly early = false,
  ) {
    super(message);
  }
}

export interface JsonSyntax {
  /** Gives fractions as exact decimals. */
  readonly exact?: boolean;
  readonly comments?: boolean;
  /** Passes over the coordinates of each record's own `geometry`, unchecked, and gives null for them. */
  readonly skipsCoordinates?: boolean;
}

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const NUMBER_CUT_SHORT = /-?\d*\.?\d*(?:[eE][+-]?)?$/y;
const LONGEST_NUMBER = 1000;
const WORDS: readonly (readonly [string, Json])[] = [
  ["null", null],
  ["true", true],
  ["false", false],
  ["NaN", Number.NaN],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
];
const ESCAPES: Record<string, string> = {
  '"': '"',
  "'": "'",
  "\\": "\\",
  "/": "/",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};
const RECORD_SEPARATOR = 0x1e;
/** A double holds a whole number of this many digits exactly, and each of these powers. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** As Spark does, it accepts single quotes, NaN and Infinity. */
export class JsonParser {
  at = 0;

  constructor(
    readonly text: string,
    readonly syntax: JsonSyntax = {},
  ) {}

  /** The next character that is not white space, or "" at the end. */
  peek(): string {
    const { text } = this;
    for (;;) {
      const code = text.charCodeAt(this.at);
      if (code === 32 || code === 10 || code === 13 || code === 9 || code === RECORD_SEPARATOR) this.at++;
      else if (code === 47 && this.syntax.comments) this.#skipComment();
      else return text.charAt(this.at);
    }
  }

  /** Takes the next character, which must be one of `choices`. */
  expect(choices: string): string {
    const char = this.peek();
    if (char === "" || !choices.includes(char)) throw this.unexpected([...choices].join(" or "));
    this.at++;
    return char;
  }

  unexpected(wanted: string): JsonFault {
    if (this.at >= this.text.length) return this.#ended();
    const char = this.text[this.at]!;
    if ("]}".includes(char) && this.text.slice(0, this.at).trimEnd().endsWith(","))
      return new JsonFault(`a comma stands before "${char}", which JSON does not allow.`, this.at);
    if (/^\/[/*]/.test(this.text.slice(this.at, this.at + 2)))
      return new JsonFault("JSON has no comments. Set the option allowComments.", this.at);
    return new JsonFault(
      `expected ${wanted}, but found ${JSON.stringify(this.text.slice(this.at, this.at + 20))}.`,
      this.at,
    );
  }

  value(depth = 0, name?: string): Json {
    const char = this.peek();
    if (char === '"' || char === "'") return this.#string(char);
    if (char !== "{" && char !== "[") return this.#shortFraction() ?? this.#scalar();
    if (depth >= DEEPEST_JSON) throw new JsonFault(`the JSON nests deeper than the limit of ${DEEPEST_JSON}.`, this.at);
    this.at++;
    return char === "{" ? this.#object(depth + 1, name) : this.#array(depth + 1);
  }

  /** A member's name and its colon. */
  key(): string {
    const char = this.peek();
    if (char !== '"' && char !== "'") throw this.unexpected("a name in quotes");
    const key = this.#string(char);
    this.expect(":");
    return key;
  }

  #ended(): JsonFault {
    return new JsonFault("the JSON stops before its end; it is truncated.", this.text.length, true);
  }

  #skipComment(): void {
    const opening = this.text.slice(this.at, this.at + 2);
    if (opening.length < 2) throw this.#ended();
    if (opening !== "//" && opening !== "/*") throw this.unexpected("a comment");
    const end = this.text.indexOf(opening === "//" ? "\n" : "*/", this.at + 2);
    if (end < 0 && opening === "/*") throw this.#ended();
    this.at = end < 0 ? this.text.length : end + (opening === "//" ? 1 : 2);
  }

  #object(depth: number, name: string | undefined): JsonObject {
    const members: JsonObject = new Map();
    const skips = this.syntax.skipsCoordinates && depth === 2 && name === "geometry";
    if (this.peek() === "}") this.at++;
    else {
      do {
        const key = this.key();
        const skipped = skips && key === "coordinates" && members.has("type") && this.#skipNumbers();
        members.set(key, skipped ? null : this.value(depth, key));
      } while (this.expect(",}") === ",");
    }
    return members;
  }

  #array(depth: number): Json[] {
    const elements: Json[] = [];
    if (this.peek() === "]") this.at++;
    else {
      do elements.push(this.value(depth));
      while (this.expect(",]") === ",");
    }
    return elements;
  }

  #string(quote: string): string {
    const { text } = this;
    const closing = quote.charCodeAt(0);
    let [value, from] = ["", this.at + 1];
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === closing) {
        this.at = at + 1;
        return value + text.slice(from, at);
      }
      if (code !== 92) continue;
      const length = text[at + 1] === "u" ? 6 : 2;
      if (at + length > text.length) break;
      const sequence = text.slice(at + 1, at + length);
      const char = /^u[\da-f]{4}$/i.test(sequence)
        ? String.fromCharCode(Number.parseInt(sequence.slice(1), 16))
        : ESCAPES[sequence];
      if (char === undefined) throw new JsonFault(`"\\${sequence}" is not an escape that JSON has.`, at);
      value += text.slice(from, at) + char;
      from = at + length;
      at = from - 1;
    }
    throw this.#ended();
  }

  /** Moves past nested arrays of numbers. False, without moving, where anything else comes or the text ends first. */
  #skipNumbers(): boolean {
    if (this.peek() !== "[") return false;
    const { text } = this;
    for (let at = this.at, depth = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 91) depth++;
      else if (code === 34 || code === 39 || code === 47 || code > 93) return false;
      else if (code === 93 && --depth === 0) {
        this.at = at + 1;
        return true;
      }
    }
    return false;
  }

  /** Most of GeoJSON is numbers such as -73.985. Dividing two exact doubles rounds them correctly, and quickly. */
  #shortFraction(): number | undefined {
    const { text } = this;
    const first = text.charCodeAt(this.at) === 45 ? this.at + 1 : this.at;
    let digits = 0;
    let point = -1;
    let at = first;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48);
      else if (code === 46 && point < 0) point = at;
      else break;
    }
    const hasEnded = at < text.length && (text.charCodeAt(at) | 32) !== 101;
    const isValid = point > first && point < at - 1 && (point === first + 1 || text.charCodeAt(first) !== 48);
    if (!hasEnded || !isValid || at - first > EXACT_DIGITS + 1 || this.syntax.exact) return undefined;
    const size = digits / POWERS_OF_TEN[at - point - 1]!;
    const value = first > this.at ? -size : size;
    this.at = at;
    return value;
  }

  #scalar(): Json {
    const { text, at } = this;
    NUMBER.lastIndex = NUMBER_CUT_SHORT.lastIndex = at;
    const number = NUMBER.exec(text);
    if (number) {
      const [digits, fraction, exponent] = number;
      if (digits.length > LONGEST_NUMBER) throw new JsonFault(`a number has over ${LONGEST_NUMBER} digits.`, at);
      this.at += digits.length;
      const rest = text.length - this.at;
      if (rest > 0 && rest < 3 && NUMBER_CUT_SHORT.test(text)) throw this.#ended();
      if (!fraction && !exponent) return BigInt(digits);
      return (this.syntax.exact && parseDecimal(digits)) || Number(digits);
    }
    for (const [word, value] of WORDS) {
      if (text.length - at < word.length && word.startsWith(text.slice(at))) throw this.#ended();
      if (!text.startsWith(word, at)) continue;
      this.at += word.length;
      return value;
    }
    throw this.unexpected("a value");
  }
}

/** The same value as JSON.parse would give. */
export function plainJson(value: Json): unknown {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(plainJson);
  if (!(value instanceof Map)) return Number(value);
  const object: Record<string, unknown> = Object.create(null);
  for (const [key, item] of value) object[key] = plainJson(item);
  return object;
}
