// A job's properties, from all its files. Aperture has spelt many keys in several ways, so each is asked for by a list.
import { distance } from "fastest-levenshtein";
import { type Property, PropertyError, readProperties } from "./properties.js";

/** The path of a .bd file, or its properties as an object. */
export type PropertySource = string | Readonly<Record<string, string | number | boolean>>;

export interface Setting extends Property {
  /** Later files have higher layers, and win. */
  readonly layer: number;
  readonly source: string | undefined;
}

const PREFIX = "oculus.binning.";
/** Keys that tune Spark, or that describe a field which this job does not use. */
const HARMLESS =
  /^oculus\.binning\.(consolidationpartitions|caching\.|source\.(partitions|batches\.)|parsing\..+\.(index|field(type|scaling|base|aggregation)|dateformat|property(type|separator|valueseparator)?)$)/;

/** A name that starts with "/" is a whole key. Any other follows `oculus.binning.`. */
const keyOf = (name: string): string => (name.startsWith("/") ? name.slice(1) : PREFIX + name);

export function describeSetting({ key, value, source, line }: Setting): string {
  return `${key}=${JSON.stringify(value).slice(1, -1)}${source ? ` (${source}, line ${line})` : ""}`;
}

export const invalid = (setting: Setting, problem: string): PropertyError =>
  new PropertyError(`${describeSetting(setting)} ${problem}.`);

export class Settings {
  readonly #byKey = new Map<string, Setting>();
  readonly #asked = new Map<string, string>();

  static async of(sources: readonly PropertySource[]): Promise<Settings> {
    const settings = new Settings();
    for (const [layer, source] of sources.entries()) {
      const isPath = typeof source === "string";
      const properties = isPath
        ? await readProperties(source)
        : Object.entries(source).map(([key, value]) => ({ key, value: String(value) }));
      for (const property of properties) {
        settings.#byKey.set(property.key.toLowerCase(), { ...property, layer, source: isPath ? source : undefined });
      }
    }
    return settings;
  }

  /** The latest setting under any of `names`. Two in one file must agree in their `meaning`. */
  find(
    names: readonly string[],
    meaning: (setting: Setting) => unknown = ({ value }) => value.trim(),
  ): Setting | undefined {
    const found = names.flatMap((name) => {
      this.#asked.set(keyOf(name).toLowerCase(), keyOf(name));
      return this.#byKey.get(keyOf(name).toLowerCase()) ?? [];
    });
    const [latest, ...rest] = found.sort((a, b) => b.layer - a.layer);
    const rival = rest.find((other) => other.layer === latest!.layer && meaning(other) !== meaning(latest!));
    if (rival) throw invalid(latest!, `contradicts ${describeSetting(rival)}. Remove one of them`);
    return latest;
  }

  /** Trimmed. An empty value counts as none. */
  text(...names: string[]): string | undefined {
    return this.find(names)?.value.trim() || undefined;
  }

  number(
    names: readonly string[],
    expected = "a number",
    accepts: (value: number) => boolean = Number.isFinite,
  ): number | undefined {
    const parse = (setting: Setting): number => {
      const value = Number(setting.value.trim() || Number.NaN);
      if (!accepts(value)) throw invalid(setting, `must be ${expected}`);
      return value;
    };
    const setting = this.find(names, parse);
    return setting && parse(setting);
  }

  integer(names: readonly string[], least: number, most = 2 ** 31 - 1): number | undefined {
    const range = most === 2 ** 31 - 1 ? `${least} up` : `${least} to ${most}`;
    return this.number(
      names,
      `a whole number from ${range}`,
      (value) => Number.isInteger(value) && value >= least && value <= most,
    );
  }

  /** `choices` maps each spelling, in any case, to its meaning. */
  choice<const T>(names: readonly string[], choices: Readonly<Record<string, T>>): T | undefined {
    const parse = (setting: Setting): T => {
      const spelling = Object.keys(choices).find((known) => known.toLowerCase() === setting.value.trim().toLowerCase());
      if (spelling === undefined) throw invalid(setting, `must be one of ${Object.keys(choices).join(", ")}`);
      return choices[spelling]!;
    };
    const setting = this.find(names, parse);
    return setting && parse(setting);
  }

  oneOf<const T extends string>(names: readonly string[], choices: readonly T[]): T | undefined {
    return this.choice(names, Object.fromEntries(choices.map((choice) => [choice, choice])));
  }

  flag(name: string): boolean | undefined {
    return this.choice([name], { true: true, false: false, yes: true, no: false });
  }

  /** The settings `name.0`, `name.1` and so on, in order. */
  list(name: string): Setting[] {
    const prefix = `${keyOf(name).toLowerCase()}.`;
    const numbers = [...this.#byKey.keys()]
      .filter((key) => key.startsWith(prefix))
      .map((key) => key.slice(prefix.length));
    this.find([`${name}.0`]);
    return numbers
      .filter((number) => /^\d+$/.test(number))
      .sort((a, b) => Number(a) - Number(b))
      .map((number) => this.find([`${name}.${number}`])!);
  }

  missing(name: string, purpose: string): never {
    const key = keyOf(name);
    const near = [...this.#byKey]
      .filter(([lower]) => !this.#asked.has(lower) && !HARMLESS.test(lower))
      .map(([, setting]) => setting);
    const typo = near.find((setting) => isNear(setting.key, key));
    throw new PropertyError(
      `The property ${key} is missing: ${purpose}.${typo ? ` Is ${describeSetting(typo)} meant to be it?` : ""}`,
    );
  }

  /** A line for each of Aperture's keys that nothing has asked for. */
  unused(): string[] {
    return [...this.#byKey]
      .filter(([key]) => key.startsWith("oculus.") && !this.#asked.has(key) && !HARMLESS.test(key))
      .map(([, setting]) => {
        const meant = [...this.#asked.values()].find((key) => isNear(setting.key, key));
        return `${describeSetting(setting)} has no effect on this job.${meant ? ` Did you mean ${meant}?` : ""}`;
      });
  }
}

const isNear = (written: string, key: string): boolean =>
  distance(written.slice(0, 200).toLowerCase(), key.toLowerCase()) <= 2;
