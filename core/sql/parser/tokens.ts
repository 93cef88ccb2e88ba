// Splits SQL text into tokens.

export interface Token {
  /** `quoted` is a name in backticks. `invalid` ends the tokens, and its text says what is wrong. */
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "invalid" | "end";
  /** A string's or a quoted name's value; otherwise the text as written. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, a symbol, or nothing. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = /\s+|--[^\r\n]*/y;
const NUMBER = /(?:\d+[LSY]|(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?(?:BD|[DF])?)(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{M}\p{N}_]+/uy;
const SYMBOL = /<=>|<>|!=|<=|>=|!<|!>|==|\|\||->|=>|::|[-+*/%&|^~!=<>(),.;:?[\]]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([01][0-7]{2})|(.))/gs;
// \% and \_ keep their backslash, for LIKE.
const ESCAPED: Record<string, string> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

function unescapeText(text: string): string {
  return text.replace(ESCAPE, (_, short?: string, long?: string, octal?: string, char: string = "") => {
    const hex = short ?? long;
    if (hex) return String.fromCodePoint(Number.parseInt(hex, 16));
    return octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (ESCAPED[char] ?? char);
  });
}

function token(kind: Token["kind"], text: string, start: number, end: number = start + text.length): Token {
  return { kind, text, key: kind === "word" ? text.toUpperCase() : kind === "symbol" ? text : "", start, end };
}

function readString(source: string, start: number, raw: boolean): Token {
  const open = raw ? start + 1 : start;
  for (let i = open + 1; i < source.length; i++) {
    if (source[i] === "\\" && !raw) i++;
    else if (source[i] === source[open]) {
      const body = source.slice(open + 1, i);
      return token("string", raw ? body : unescapeText(body), start, i + 1);
    }
  }
  return token("invalid", `This string has no closing ${source[open]}.`, start);
}

function readQuotedName(source: string, start: number): Token {
  let close = source.indexOf("`", start + 1);
  while (close >= 0 && source[close + 1] === "`") close = source.indexOf("`", close + 2);
  if (close < 0) return token("invalid", "This name has no closing backtick.", start);
  return token("quoted", source.slice(start + 1, close).replaceAll("``", "`"), start, close + 1);
}

/** Where the comment that opens at `start` ends, or -1. Comments nest. */
function commentEnd(source: string, start: number): number {
  let depth = 0;
  for (let i = start; i < source.length; i++) {
    const step = source.startsWith("/*", i) ? 1 : source.startsWith("*/", i) ? -1 : 0;
    if (step === 0) continue;
    depth += step;
    i++;
    if (depth === 0) return i + 1;
  }
  return -1;
}

function readToken(source: string, start: number, previous: Token | undefined): Token {
  const char = source[start]!;
  if (char === "'" || char === '"') return readString(source, start, false);
  if (/^[rR]['"]/.test(source.slice(start, start + 2))) return readString(source, start, true);
  if (char === "`") return readQuotedName(source, start);
  const continuesName = char === "." && previous?.end === start && previous.kind === "quoted";
  const number = continuesName ? undefined : matchAt(NUMBER, source, start);
  if (number) return token("number", number, start);
  const word = matchAt(WORD, source, start);
  if (word) return token("word", word, start);
  const symbol = matchAt(SYMBOL, source, start);
  if (symbol) return token("symbol", symbol, start);
  const found = String.fromCodePoint(source.codePointAt(start)!);
  const advice = /[‘’“”]/.test(found) ? " Use a straight quote." : "";
  return token("invalid", `Unexpected character ${JSON.stringify(found)}.${advice}`, start);
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let inHint = false;
  let offset = 0;
  while (offset < source.length) {
    const space = matchAt(SPACE, source, offset);
    if (space) {
      offset += space.length;
      continue;
    }
    const previous = tokens.at(-1);
    const opensHint = source.startsWith("/*+", offset) && (previous?.key === "SELECT" || previous?.key === "*/");
    let next: Token;
    if (opensHint || (inHint && source.startsWith("*/", offset))) {
      inHint = opensHint;
      next = token("symbol", opensHint ? "/*+" : "*/", offset);
    } else if (source.startsWith("/*", offset)) {
      const end = commentEnd(source, offset);
      if (end >= 0) {
        offset = end;
        continue;
      }
      next = token("invalid", "This comment has no closing */.", offset);
    } else next = readToken(source, offset, previous);
    tokens.push(next);
    if (next.kind === "invalid") return tokens;
    offset = next.end;
  }
  tokens.push(token("end", "", source.trimEnd().length));
  return tokens;
}
