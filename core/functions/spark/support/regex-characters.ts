// The parts of a Java regular expression that match one character: literals, escapes and classes.

/** The inside of a bracketed class. `single` is the code point where the set is one literal. */
export interface CharacterSet {
  readonly members: string;
  readonly negated?: boolean;
  readonly single?: number;
}

export const codePointSource = (code: number): string =>
  /[a-zA-Z0-9]/.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\u{${code.toString(16)}}`;

export const setSource = ({ members, negated }: CharacterSet): string => `[${negated ? "^" : ""}${members}]`;

export const LINE_ENDS = "\\n\\r\\u{85}\\u{2028}\\u{2029}";

const CONTROLS: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ASCII_CLASSES: Record<string, string> = {
  d: "0-9",
  w: "a-zA-Z0-9_",
  s: " \\t-\\r",
  h: " \\t\\u{a0}\\u{1680}\\u{180e}\\u{2000}-\\u{200a}\\u{202f}\\u{205f}\\u{3000}",
  v: `${LINE_ENDS}\\v\\f`,
  Lower: "a-z",
  Upper: "A-Z",
  Alpha: "a-zA-Z",
  Digit: "0-9",
  Alnum: "a-zA-Z0-9",
  XDigit: "0-9a-fA-F",
  ASCII: "\\x00-\\x7f",
  Punct: "\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e",
  Graph: "\\x21-\\x7e",
  Print: "\\x20-\\x7e",
  Blank: " \\t",
  Cntrl: "\\x00-\\x1f\\x7f",
  Space: " \\t-\\r",
  InCombiningDiacriticalMarks: "\\u{300}-\\u{36f}",
  InBasicLatin: "\\x00-\\x7f",
};
const UNICODE_CLASSES: Record<string, string> = {
  d: "\\p{Nd}",
  w: "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}",
  s: "\\p{White_Space}",
  Lower: "\\p{Lowercase}",
  Upper: "\\p{Uppercase}",
  Alpha: "\\p{Alphabetic}",
  Alnum: "\\p{Alphabetic}\\p{Nd}",
  Digit: "\\p{Nd}",
  Punct: "\\p{P}",
};

function unicodeProperty(name: string): string {
  const bare = name.replace(/^(Is|In|java|sc=|script=|gc=)/, "").replace(/(?<=er)Case$/, "case");
  for (const source of [`\\p{${bare}}`, `\\p{Script=${bare}}`, `\\p{${bare.replace("space", "_Space")}}`]) {
    try {
      return new RegExp(source, "u").source;
    } catch {
      // JavaScript spells this property another way.
    }
  }
  throw new Error(`there is no character class called "${name}"`);
}

export class CharacterReader {
  /** Whether RE2 can match all that has been read. */
  portable = true;
  protected flags = new Set<string>();
  private position = 0;

  constructor(private readonly pattern: string) {}

  get done(): boolean {
    return this.position >= this.pattern.length;
  }

  protected sees(text: string): boolean {
    return this.pattern.startsWith(text, this.position);
  }

  /** Consumes what the sticky expression matches here. */
  protected take(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.position;
    const match = expression.exec(this.pattern) ?? undefined;
    this.position += match?.[0].length ?? 0;
    return match;
  }

  protected skipComments(): void {
    if (this.flags.has("x")) this.take(/(?:\s|#.*)+/y);
  }

  /** JavaScript cannot ignore case in just a part of a pattern, so both cases are spelt out. */
  private range(from: number, to: number): string {
    let members = from === to ? codePointSource(from) : `${codePointSource(from)}-${codePointSource(to)}`;
    if (!this.flags.has("i")) return members;
    const last = Math.min(to, this.flags.has("u") || this.flags.has("U") ? 0x24ff : 0x7f);
    for (let code = from; code <= last; code++) {
      const letter = String.fromCodePoint(code);
      const other = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
      if (other !== letter && other.length === 1) members += codePointSource(other.charCodeAt(0));
    }
    return members;
  }

  protected literal(code: number): CharacterSet {
    return { members: this.range(code, code), single: code };
  }

  private namedClass(name: string, negated: boolean): CharacterSet {
    const known = (this.flags.has("U") ? UNICODE_CLASSES[name] : undefined) ?? ASCII_CLASSES[name];
    const members = known ?? UNICODE_CLASSES[name.replace(/^Is/, "")] ?? unicodeProperty(name);
    if (/\\p\{(?![LMNPSZ][a-z]?\})/.test(members)) this.portable = false;
    return { members, negated };
  }

  protected character(): CharacterSet {
    const plain = this.take(/[^\\]|\\[^a-zA-Z0-9]/suy)?.[0];
    if (plain) return this.literal(plain.codePointAt(plain.startsWith("\\") ? 1 : 0)!);
    const hex = this.take(/\\(?:x([\da-fA-F]{2})|x\{([\da-fA-F]+)\}|u([\da-fA-F]{4}))/y);
    if (hex) return this.literal(Number.parseInt(hex[1] ?? hex[2] ?? hex[3]!, 16));
    const octal = this.take(/\\0([0-3]?[0-7]{1,2})/y);
    if (octal) return this.literal(Number.parseInt(octal[1]!, 8));
    const control = this.take(/\\([tnfrae])|\\c(.)/y);
    if (control) return this.literal(CONTROLS[control[1] ?? ""] ?? control[2]!.charCodeAt(0) ^ 64);
    const shorthand = this.take(/\\([dwshv])/iy)?.[1];
    if (shorthand) return this.namedClass(shorthand.toLowerCase(), shorthand < "a");
    const property = this.take(/\\([pP])(?:\{([^}]+)\}|(\w))/y);
    if (property) return this.namedClass(property[2] ?? property[3]!, property[1] === "P");
    throw new Error(`"${this.pattern.slice(this.position, this.position + 2)}" is not a supported escape`);
  }

  private member(): CharacterSet {
    const quoted = this.take(/\\Q(.*?)\\E/sy)?.[1];
    if (quoted !== undefined)
      return { members: [...quoted].map((text) => this.literal(text.codePointAt(0)!).members).join("") };
    const first = this.character();
    if (first.single === undefined || !this.take(/-(?![\][])/y)) return first;
    const last = this.character().single;
    if (last === undefined || last < first.single) throw new Error("a range of characters runs backwards");
    return { members: this.range(first.single, last) };
  }

  /** Reads a class after its opening bracket. Nested classes become alternatives, and `&&` a lookahead. */
  protected bracketed(depth: number): string {
    if (depth > 200) throw new Error("classes are nested more than 200 deep");
    const negated = this.take(/\^/y) !== undefined;
    const operands = [{ members: "", nested: [] as string[] }];
    do {
      if (this.done) throw new Error('a "[" is not closed; write \\\\[ to match the character');
      const operand = operands.at(-1)!;
      if (this.take(/&&/y)) operands.push({ members: "", nested: [] });
      else if (this.take(/\[/y)) operand.nested.push(this.bracketed(depth + 1));
      else {
        const set = this.member();
        if (set.negated) operand.nested.push(setSource(set));
        else operand.members += set.members;
      }
    } while (!this.take(/\]/y));
    if (operands.length === 1 && operands[0]!.nested.length === 0)
      return setSource({ members: operands[0]!.members, negated });
    const unions = operands.map(
      ({ members, nested }) => `(?:${[...(members ? [`[${members}]`] : []), ...nested].join("|")})`,
    );
    if (unions.length === 1 && !negated) return unions[0]!;
    this.portable = false;
    const all = unions.map((union) => `(?=${union})`).join("");
    return `(?:${negated ? `(?!${all})` : all}[^])`;
  }
}
