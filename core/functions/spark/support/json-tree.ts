// JSON as Spark reads it. JSON.parse would lose digits and the order of keys, and refuses single quotes.
import { doubleText } from "./number-text.js";

export class JsonNumber {
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return /^-?\d+$/.test(this.text);
  }
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

const MAX_DEPTH = 1000;
const TOKEN =
  /[ \t\r\n]*([{}[\]:,"']|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.])|true|false|null|NaN|[+-]?Infinity)/y;
const ESCAPES: Record<string, string> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  "/": "/",
  "\\": "\\",
  '"': '"',
  "'": "'",
};
const KEYWORDS = new Map<string, Json>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

class Malformed extends Error {}

class JsonReader {
  private position = 0;

  constructor(private readonly text: string) {}

  token(): string {
    TOKEN.lastIndex = this.position;
    const token = TOKEN.exec(this.text)?.[1];
    if (!token) throw new Malformed();
    this.position = TOKEN.lastIndex;
    return token;
  }

  private string(quote: string): string {
    if (quote !== '"' && quote !== "'") throw new Malformed();
    const start = this.position;
    while (this.text[this.position] !== quote) {
      if (this.position >= this.text.length) throw new Malformed();
      this.position += this.text[this.position] === "\\" ? 2 : 1;
    }
    return this.text
      .slice(start, this.position++)
      .replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, code?: string, letter?: string) => {
        if (!code && !ESCAPES[letter!]) throw new Malformed();
        return code ? String.fromCharCode(Number.parseInt(code, 16)) : ESCAPES[letter!]!;
      });
  }

  private members(close: string, read: (token: string) => void): void {
    let token = this.token();
    if (token === close) return;
    for (read(token), token = this.token(); token === ","; token = this.token()) read(this.token());
    if (token !== close) throw new Malformed();
  }

  value(token: string, depth: number): Json {
    if (depth > MAX_DEPTH) throw new Error(`The JSON is nested more than ${MAX_DEPTH} deep`);
    if (token === "[") {
      const items: Json[] = [];
      this.members("]", (first) => items.push(this.value(first, depth + 1)));
      return items;
    }
    if (token === "{") {
      const fields = new Map<string, Json>();
      this.members("}", (quote) => {
        const name = this.string(quote);
        if (this.token() !== ":") throw new Malformed();
        fields.set(name, this.value(this.token(), depth + 1));
      });
      return fields;
    }
    if (KEYWORDS.has(token)) return KEYWORDS.get(token)!;
    return /\w/.test(token) ? new JsonNumber(token) : this.string(token);
  }
}

/** The first value in the text. Undefined where that is malformed. */
export function parseJson(text: string): Json | undefined {
  const reader = new JsonReader(text);
  try {
    return reader.value(reader.token(), 0);
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

export const quoteJson = (text: string): string =>
  JSON.stringify(text).replace(/\\(?:u(00[\da-f]{2})|.)/g, (all, code?: string) =>
    code ? `\\u${code.toUpperCase()}` : all,
  );

/** Compact JSON, in which numbers with a fraction have passed through a double. */
export function jsonText(value: Json): string {
  if (typeof value === "string") return quoteJson(value);
  if (value instanceof JsonNumber) return value.isInteger ? String(BigInt(value.text)) : doubleText(Number(value.text));
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  if (value instanceof Map)
    return `{${[...value].map(([name, item]) => `${quoteJson(name)}:${jsonText(item)}`).join(",")}}`;
  return String(value);
}

/** A string as itself, and anything else as JSON. */
export const bareText = (value: Json | undefined): string | undefined =>
  value === null || value === undefined ? undefined : typeof value === "string" ? value : jsonText(value);
