// A session's settings. Spark's own are accepted, unless honouring one would change answers in a way that Redrock cannot.

export type SettingValue = string | number | boolean;

const FIXED: Record<string, { value: string; accepted: RegExp; advice: string }> = {
  "spark.sql.ansi.enabled": { value: "false", accepted: /^false$/i, advice: "The dialect is Spark 3.5 with ANSI off." },
  "spark.sql.caseSensitive": { value: "false", accepted: /^false$/i, advice: "Names always ignore case." },
  "spark.sql.session.timeZone": {
    value: "UTC",
    accepted: /^(?:(?:Etc\/)?(?:UTC|GMT)|Z|[+-]00:?00)$/i,
    advice: "Timestamps are always in UTC. Convert with from_utc_timestamp and to_utc_timestamp.",
  },
};

export function storeSetting(settings: Map<string, string>, key: string, value: SettingValue): void {
  const fixed = Object.hasOwn(FIXED, key) ? FIXED[key] : undefined;
  if (fixed && !fixed.accepted.test(String(value)))
    throw new Error(`${key} cannot be set to "${value}". ${fixed.advice}`);
  settings.set(key, String(value));
}

export function readSetting(settings: ReadonlyMap<string, string>, key: string): string | undefined {
  return settings.get(key) ?? (Object.hasOwn(FIXED, key) ? FIXED[key]!.value : undefined);
}

/** `sedona.conf`. */
export class RuntimeConfig {
  readonly #settings: Map<string, string>;

  constructor(settings: Map<string, string>) {
    this.#settings = settings;
  }

  /**
   * Sets a value for the statements that follow.
   *
   * @example
   * sedona.conf.set("spark.sedona.join.knn.includeTieBreakers", false);
   */
  set(key: string, value: SettingValue): void {
    storeSetting(this.#settings, key, value);
  }

  /**
   * A setting's value, or else `fallback`.
   *
   * @example
   * sedona.conf.get("spark.sql.session.timeZone"); // "UTC"
   */
  get(key: string, fallback?: string): string | undefined {
    return readSetting(this.#settings, key) ?? fallback;
  }

  /**
   * Returns a setting to its default.
   *
   * @example
   * sedona.conf.unset("spark.sedona.join.knn.includeTieBreakers");
   */
  unset(key: string): void {
    this.#settings.delete(key);
  }
}
