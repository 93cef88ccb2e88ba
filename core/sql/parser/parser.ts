// A cursor over tokens, with the small steps that every rule of the grammar is made of.
import { didYouMean, type Position, SqlError } from "../errors.js";
import type { Expression, Query } from "../syntax.js";
import { MAX_NESTING, tooDeep } from "./limits.js";
import { type Token, tokenize } from "./tokens.js";

/** Values for `:name` markers, or for `?` markers in order. */
export type SqlArguments = Readonly<Record<string, unknown>> | readonly unknown[];

/** The two rules that hold each other. They are handed in so that their files need not import each other. */
export interface Grammar {
  expression(parser: Parser): Expression;
  query(parser: Parser): Query;
}

export const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const CLAUSE_WORDS = words(`FROM WHERE GROUP HAVING ORDER LIMIT OFFSET WINDOW SORT CLUSTER DISTRIBUTE UNION INTERSECT
  EXCEPT MINUS JOIN INNER CROSS LEFT RIGHT FULL SEMI ANTI NATURAL LATERAL ON USING PIVOT UNPIVOT TABLESAMPLE SELECT
  QUALIFY FETCH FOR INTO`);
const QUERY_STARTS = words("SELECT WITH VALUES TABLE FROM");
const AFTER_QUERY = words(") UNION INTERSECT EXCEPT MINUS ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET");

export class Parser {
  readonly #tokens: Token[];
  readonly #closers = new Map<number, number>();
  #index = 0;
  #depth = 0;
  #bareAliasIndex = -1;
  /** The keywords that were tried at the current token. */
  #tried: string[] = [];
  /** How many `?` markers have been read. */
  positionalCount = 0;

  constructor(
    readonly source: string,
    private readonly grammar: Grammar,
    readonly args?: SqlArguments,
  ) {
    this.#tokens = tokenize(source);
    const open: number[] = [];
    this.#tokens.forEach(({ key }, i) => {
      if (key === "(") open.push(i);
      else if (key === ")" && open.length > 0) this.#closers.set(open.pop()!, i);
    });
  }

  get at(): Position {
    return { source: this.source, offset: this.peek().start };
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#tokens.at(-1)!;
  }

  next(): Token {
    const token = this.peek();
    if (this.#index < this.#tokens.length - 1) this.#index++;
    this.#tried = [];
    return token;
  }

  skipToEnd(): void {
    const end = this.source.length;
    this.#index = this.#tokens.push({ kind: "end", text: "", key: "", start: end, end }) - 1;
  }

  /** Whether these keywords or symbols come next. */
  sees(...keys: string[]): boolean {
    this.#tried.push(keys[0]!);
    return keys.every((key, i) => this.peek(i).key === key);
  }

  accept(...keys: string[]): boolean {
    if (!this.sees(...keys)) return false;
    for (const _ of keys) this.next();
    return true;
  }

  acceptOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.fail(/\w/.test(key) ? key : `"${key}"`);
  }

  expectOneOf<Key extends string>(...keys: Key[]): Key {
    return this.acceptOneOf(...keys) ?? this.fail(`${keys.slice(0, -1).join(", ")} or ${keys.at(-1)}`);
  }

  fail(expected: string): never {
    const token = this.peek();
    if (token.kind === "invalid") throw new SqlError(token.text, this.at);
    const written = this.source.slice(token.start, Math.min(token.end, token.start + 40));
    const found = token.kind === "end" ? "the end of the text" : `"${written}"`;
    throw new SqlError(`Syntax error at ${found}: expected ${expected}.${this.#suggestion()}`, this.at);
  }

  refuse(construct: string, advice = "", at: Position = this.at): never {
    throw new SqlError(`${construct} is not supported.${advice && ` ${advice}`}`, at);
  }

  isName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "quoted";
  }

  name(what = "a name"): string {
    return this.isName() ? this.next().text : this.fail(what);
  }

  /** `a.b.c` */
  nameParts(what = "a name"): string[] {
    const parts = [this.name(what)];
    while (this.accept(".")) parts.push(this.name());
    return parts;
  }

  /** `(a, b)` */
  nameList(): string[] {
    return this.parenthesized(() => this.list(() => this.name()));
  }

  /** `[AS] name`. Without AS, a word that starts a clause is an alias only where no clause could follow it. */
  alias(): string | undefined {
    if (this.accept("AS")) return this.name("an alias");
    if (!this.isName()) return undefined;
    if (CLAUSE_WORDS.has(this.peek().key) && ![",", ")", "FROM"].includes(this.peek(1).key)) return undefined;
    if (this.peek(1).key === "FROM" && /^(UNION|INTERSECT|EXCEPT|MINUS)$/.test(this.peek().key)) return undefined;
    this.#bareAliasIndex = this.#index;
    return this.next().text;
  }

  string(what = "a quoted string"): string {
    return this.peek().kind === "string" ? this.next().text : this.fail(what);
  }

  integer(): number {
    const { kind, text } = this.peek();
    return kind === "number" && /^\d+$/.test(text) ? Number(this.next().text) : this.fail("a whole number");
  }

  list<T>(item: (index: number) => T): T[] {
    const items = [item(0)];
    while (this.accept(",")) items.push(item(items.length));
    return items;
  }

  parenthesized<T>(inner: () => T): T {
    this.expect("(");
    const result = this.nested(inner);
    this.expect(")");
    return result;
  }

  /** Every recursion of the grammar passes through here. */
  nested<T>(inner: () => T): T {
    if (++this.#depth > MAX_NESTING) throw tooDeep(this.at);
    const result = inner();
    this.#depth--;
    return result;
  }

  expression(): Expression {
    return this.grammar.expression(this);
  }

  expressions(): Expression[] {
    return this.list(() => this.expression());
  }

  query(): Query {
    return this.grammar.query(this);
  }

  /** The token after the ")" that closes the "(" which is `ahead`. */
  afterParentheses(ahead = 0): Token | undefined {
    const closer = this.#closers.get(this.#index + ahead);
    return closer === undefined ? undefined : this.#tokens[closer + 1];
  }

  /** Whether a query starts at `ahead`. `(SELECT 1) + 1` and `(SELECT 1) t JOIN u` only begin with one. */
  seesQuery(ahead = 0): boolean {
    let i = ahead;
    for (; this.peek(i).key === "("; i++) {
      const after = this.afterParentheses(i);
      if (i > MAX_NESTING || (after && after.kind !== "end" && !AFTER_QUERY.has(after.key))) return false;
    }
    const { key } = this.peek(i);
    const following = this.peek(i + 1);
    const isColumn = key !== "SELECT" && following.kind === "symbol" && !["(", "-"].includes(following.key);
    return QUERY_STARTS.has(key) && !isColumn;
  }

  seesSubquery(ahead = 0): boolean {
    return this.peek(ahead).key === "(" && this.seesQuery(ahead + 1);
  }

  #suggestion(): string {
    // A misspelt keyword is often read as an alias, so that the error comes one token late.
    const alias = this.#bareAliasIndex === this.#index - 1 ? this.#tokens[this.#bareAliasIndex] : undefined;
    const forAlias =
      alias && alias.text.length > 3
        ? didYouMean(
            alias.text,
            [...CLAUSE_WORDS].filter((word) => word.length > 3),
          )
        : "";
    if (forAlias) return ` "${alias!.text}" was read as an alias.${forAlias}`;
    const { kind, key } = this.peek();
    const keywords = this.#tried.filter((tried) => /^\w/.test(tried) && tried !== key);
    return kind === "word" && key.length > 2 ? didYouMean(key, keywords) : "";
  }
}
