// pydeck's accessor strings, such as "[0, 12, 240, AirportCount * 10]". They are parsed, and never run as code.

export type Node = Readonly<
  | { kind: "constant"; value: number | string | boolean | null }
  | { kind: "column"; name: string }
  | { kind: "member"; of: Node; key: Node }
  | { kind: "list"; items: readonly Node[] }
  /** An operator or a function. */
  | { kind: "call"; name: string; args: readonly Node[] }
>;

const MAX_LENGTH = 4000;
const MAX_DEPTH = 100;
const TOKEN =
  /\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_$][\p{L}\p{N}_$]*|`[^`]*`|'[^']*'|"[^"]*"|[=!]==?|[<>]=?|&&|\|\||\*\*|\S)/giuy;
const LEVELS = [
  ["||"],
  ["&&"],
  ["==", "===", "!=", "!=="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];
const WORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);
const isName = (token: string): boolean => /^[\p{L}_$]/u.test(token);

class Parser {
  private readonly tokens: string[];
  private next = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly option: string,
  ) {
    if (text.length > MAX_LENGTH) throw new RangeError(`${option} is longer than ${MAX_LENGTH} characters.`);
    this.tokens = Array.from(text.replace(/^@@=/, "").matchAll(TOKEN), (match) => match[1]!);
  }

  whole(): Node {
    const node = this.expression();
    if (this.next < this.tokens.length) this.fail("the end");
    return node;
  }

  private fail(expected: string): never {
    const found = this.tokens[this.next];
    throw new SyntaxError(
      `${this.option} is neither a column nor an expression: in ${JSON.stringify(this.text)}, expected ${expected} but found ` +
        `${found === undefined ? "the end" : JSON.stringify(found)}. Put a column name that has spaces between backticks.`,
    );
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.next]!) ? this.tokens[this.next++] : undefined;
  }

  private closed<T>(inner: T, closer: string): T {
    if (!this.take(closer)) this.fail(`"${closer}"`);
    return inner;
  }

  private nested(parse: () => Node): Node {
    if (++this.depth > MAX_DEPTH) throw new RangeError(`${this.option} is nested more than ${MAX_DEPTH} deep.`);
    const node = parse();
    this.depth--;
    return node;
  }

  private expression(): Node {
    return this.nested(() => {
      const test = this.binary(0);
      if (!this.take("?")) return test;
      return { kind: "call", name: "?", args: [test, this.closed(this.expression(), ":"), this.expression()] };
    });
  }

  private binary(level: number): Node {
    const operators = LEVELS[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (let name = this.take(...operators); name; name = this.take(...operators)) {
      const right = name === "**" ? this.nested(() => this.binary(level)) : this.binary(level + 1);
      left = { kind: "call", name: name.slice(0, 2), args: [left, right] };
    }
    return left;
  }

  private unary(): Node {
    const sign = this.take("-", "+", "!");
    if (sign) return { kind: "call", name: `unary${sign}`, args: [this.nested(() => this.unary())] };
    let node = this.primary();
    for (let opener = this.take(".", "["); opener; opener = this.take(".", "[")) {
      if (opener === "." && !isName(this.tokens[this.next] ?? "")) this.fail("a field's name");
      const key: Node =
        opener === "[" ? this.closed(this.expression(), "]") : { kind: "constant", value: this.tokens[this.next++]! };
      node = { kind: "member", of: node, key };
    }
    return node;
  }

  private list(closer: string): Node[] {
    const items: Node[] = [];
    do items.push(this.expression());
    while (this.take(","));
    return this.closed(items, closer);
  }

  private primary(): Node {
    if (this.take("(")) return this.closed(this.expression(), ")");
    if (this.take("[")) return { kind: "list", items: this.list("]") };
    if (this.tokens[this.next] === "Math" && this.tokens[this.next + 1] === ".") this.next += 2;
    const token = this.tokens[this.next] ?? "";
    if (!isName(token) && !/^(\.?\d|[`'"].)/s.test(token)) this.fail("a value");
    this.next++;
    if (token.startsWith("`")) return { kind: "column", name: token.slice(1, -1) };
    if (/^['"]/.test(token)) return { kind: "constant", value: token.slice(1, -1) };
    if (!isName(token)) return { kind: "constant", value: Number(token) };
    if (WORDS.has(token)) return { kind: "constant", value: WORDS.get(token) as boolean | null };
    return this.take("(") ? { kind: "call", name: token, args: this.list(")") } : { kind: "column", name: token };
  }
}

export const parseAccessor = (text: string, option: string): Node => new Parser(text, option).whole();
