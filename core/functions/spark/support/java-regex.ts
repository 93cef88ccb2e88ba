// Translates Java's regular expressions into JavaScript's and, where it can say the same, into DuckDB's RE2.
import { shortened } from "../../../shortened.js";
import { memoize } from "../../../sql/memoize.js";
import { CharacterReader, codePointSource, LINE_ENDS, setSource } from "./regex-characters.js";

export interface JavaRegex {
  /** Global. Java's group n is the named group `g<n>`. */
  readonly js: RegExp;
  /** Undefined where RE2 cannot express the pattern. */
  readonly re2: string | undefined;
  /** Whether `re2` holds only for text that does not end with a line break, before which Java's `$` also matches. */
  readonly anchorsEnd: boolean;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
}

const MAX_DEPTH = 200;
const WORD = "[\\p{L}\\p{Nd}_]";
const END_OF_TEXT = `(?=(?:\\r\\n|[${LINE_ENDS}])?$)(?<!\\r(?=\\n))`;
const JS_ESCAPES: Record<string, string> = {
  b: `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  B: `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
  R: `(?:\\r\\n|[${LINE_ENDS}\\v\\f])`,
};

class Translator extends CharacterReader {
  groupCount = 0;
  readonly groupNames = new Map<string, number>();
  anchorsEnd = false;
  private atomicCount = 0;

  /** Reads up to the closing bracket of the current group. The result is JavaScript, with groups by name. */
  alternatives(depth: number): string {
    if (depth > MAX_DEPTH) throw new Error(`groups are nested more than ${MAX_DEPTH} deep`);
    let source = "";
    for (this.skipComments(); !this.done && !this.sees(")"); this.skipComments()) {
      source += this.take(/\|/y)?.[0] ?? this.quoted() ?? this.quantified(this.atom(depth));
    }
    return source;
  }

  private quoted(): string | undefined {
    const text = this.take(/\\Q(.*?)(?:\\E|$)/sy)?.[1];
    if (text === undefined) return undefined;
    const atoms = [...text].map((character) => setSource(this.literal(character.codePointAt(0)!)));
    return atoms.slice(0, -1).join("") + (atoms.length ? this.quantified(atoms.at(-1)!) : "");
  }

  private quantified(atom: string): string {
    this.skipComments();
    const [, count, mode] = this.take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? [];
    if (!count) return atom;
    return mode === "+" ? this.atomic(`(?:${atom})${count}`) : `(?:${atom})${count}${mode}`;
  }

  /** A lookahead never gives back what it matched. */
  private atomic(source: string): string {
    const name = `atomic${++this.atomicCount}`;
    return this.onlyJs(`(?=(?<${name}>${source}))\\k<${name}>`);
  }

  private onlyJs(source: string): string {
    this.portable = false;
    return source;
  }

  private atom(depth: number): string {
    if (this.take(/\(/y)) return this.group(depth);
    if (this.take(/\[/y)) return this.bracketed(depth);
    if (this.take(/\./y))
      return this.flags.has("s") ? `[${codePointSource(0)}-${codePointSource(0x10ffff)}]` : `[^${LINE_ENDS}]`;
    if (this.flags.has("m") && this.take(/\^/y)) return this.onlyJs(`(?<![^${LINE_ENDS}])(?<!\\r(?=\\n))(?!$)`);
    if (this.flags.has("m") && this.take(/\$/y)) return this.onlyJs(`(?![^${LINE_ENDS}])(?<!\\r(?=\\n))`);
    if (this.take(/\^|\\A/y)) return "^";
    if (this.take(/\\z/y)) return "$";
    if (this.take(/\$|\\Z/y)) {
      this.anchorsEnd = true;
      return END_OF_TEXT;
    }
    const special = this.take(/\\([bBR])/y);
    if (special) return this.onlyJs(JS_ESCAPES[special[1]!]!);
    const reference = this.take(this.groupCount > 9 ? /\\([1-9]\d?)|\\k<(\w+)>/y : /\\([1-9])|\\k<(\w+)>/y);
    if (reference) return this.onlyJs(`\\k<g${reference[1] ?? this.groupNames.get(reference[2]!)}>`);
    const dangling = this.take(/[*+?{]/y);
    if (dangling)
      throw new Error(`"${dangling[0]}" has nothing to repeat; write \\\\${dangling[0]} to match the character`);
    return setSource(this.character());
  }

  private group(depth: number): string {
    const outer = new Set(this.flags);
    const flags = this.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    for (const flag of flags?.[1] ?? "") this.flags.add(flag);
    for (const flag of flags?.[2] ?? "") this.flags.delete(flag);
    if (flags?.[3] === ")") return "";
    const kind = flags ? "?:" : this.take(/\?(?:[=!>]|<[=!])/y)?.[0];
    const opening = kind ?? `?<g${++this.groupCount}>`;
    const name = kind ? undefined : this.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (name) this.groupNames.set(name, this.groupCount);
    const body = this.alternatives(depth + 1);
    if (!this.take(/\)/y)) throw new Error("a group is not closed");
    this.flags = outer;
    if (kind === "?>") return this.atomic(body);
    return kind && kind !== "?:" ? this.onlyJs(`(${opening}${body})`) : `(${opening}${body})`;
  }
}

/** Literal characters are all written as code points, so these rewrites meet only syntax. */
const toRe2 = (source: string): string =>
  source
    .replaceAll(END_OF_TEXT, "$$")
    .replace(/\(\?<g\d+>/g, "(")
    .replaceAll("\\u{", "\\x{");

export const javaRegex = memoize((pattern): JavaRegex => {
  try {
    const translator = new Translator(pattern);
    const source = translator.alternatives(0);
    if (!translator.done) throw new Error('")" closes no group');
    const { groupCount, groupNames, anchorsEnd } = translator;
    // RE2 refuses large repeat counts.
    const re2 = translator.portable && !/\)\{(\d+,)?\d{3}/.test(source) ? toRe2(source) : undefined;
    return { js: new RegExp(source, "gu"), re2, anchorsEnd, groupCount, groupNames };
  } catch (error) {
    const cause = (error as Error).message.replace(/^Invalid regular expression: .*: /s, "");
    throw new Error(`Cannot read the regular expression "${shortened(pattern)}": ${cause}`);
  }
});
