import { SourceError } from "./errors.js";

/** Options as users give them. Spark keeps every value as text; null and undefined leave an option unset. */
export type OptionValues = Readonly<Record<string, string | number | bigint | boolean | null | undefined>>;

/** Adds `changes` to `options`. Names are not case-sensitive, so a later spelling replaces an earlier one. */
export function mergeOptions(options: Readonly<Record<string, string>>, changes: OptionValues): Record<string, string> {
  const merged = new Map(Object.entries(options).map((entry) => [entry[0].toLowerCase(), entry]));
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === undefined) merged.delete(name.toLowerCase());
    else merged.set(name.toLowerCase(), [name, typeof value === "object" ? JSON.stringify(value) : String(value)]);
  }
  return Object.fromEntries(merged.values());
}

/** Typed access to a request's options, whatever the case of their names. */
export class Options {
  readonly #values: ReadonlyMap<string, string>;

  constructor(readonly given: Readonly<Record<string, string>>) {
    this.#values = new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  }

  /** The value of the first of `names` that is set. */
  text(...names: string[]): string | undefined {
    return names.map((name) => this.#values.get(name.toLowerCase())).find((value) => value !== undefined);
  }

  flag(name: string, fallback = false): boolean {
    return this.choice(name, ["true", "false"], fallback ? "true" : "false") === "true";
  }

  integer(name: string, fallback: number): number {
    const value = this.text(name);
    if (value === undefined) return fallback;
    if (/^-?\d{1,15}$/.test(value.trim())) return Number(value);
    throw new SourceError(`The option ${name} must be a whole number, not "${value}".`);
  }

  choice<T extends string>(name: string, choices: readonly T[], fallback: T): T {
    const value = this.text(name);
    if (value === undefined) return fallback;
    const chosen = choices.find((choice) => choice.toLowerCase() === value.trim().toLowerCase());
    if (chosen !== undefined) return chosen;
    throw new SourceError(`The option ${name} must be one of ${choices.join(", ")}; it is "${value}".`);
  }

  with(changes: OptionValues): Options {
    return new Options(mergeOptions(this.given, changes));
  }

  /** These options, with `defaults` for those that are unset. */
  or(defaults: OptionValues): Options {
    return new Options(mergeOptions(mergeOptions({}, defaults), this.given));
  }
}
