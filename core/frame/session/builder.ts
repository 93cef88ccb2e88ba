import { type SettingValue, storeSetting } from "./settings.js";

/** Collects the settings of a context. */
export class SessionBuilder<Result> {
  readonly #settings = new Map<string, string>();
  readonly #open: (settings: ReadonlyMap<string, string>) => Result;

  constructor(open: (settings: ReadonlyMap<string, string>) => Result) {
    this.#open = open;
  }

  /**
   * Where queries run: "local[*]" or "local[4]" for embedded DuckDB, "sc://host:15002" for a Sedona cluster.
   *
   * @example
   * SedonaContext.builder().master("local[*]").getOrCreate();
   */
  master(master: string): this {
    return this.config("spark.master", master);
  }

  /**
   * Names the application.
   *
   * @example
   * SedonaContext.builder().appName("harbours").getOrCreate();
   */
  appName(name: string): this {
    return this.config("spark.app.name", name);
  }

  /**
   * Adds one setting, or an object of them. Spark settings that mean nothing here are accepted.
   *
   * @example
   * SedonaContext.builder().config("spark.sql.shuffle.partitions", 8).getOrCreate();
   */
  config(key: string, value: SettingValue): this;
  config(settings: Readonly<Record<string, SettingValue>>): this;
  config(key: string | Readonly<Record<string, SettingValue>>, value?: SettingValue): this {
    for (const [name, setting] of typeof key === "string" ? [[key, value] as const] : Object.entries(key)) {
      if (setting === undefined) throw new TypeError(`The setting ${name} needs a value.`);
      storeSetting(this.#settings, name, setting);
    }
    return this;
  }

  /**
   * The running context for this master, with these settings added, or else a new one. Without a master, it is the
   * context most recently asked for.
   *
   * @example
   * const config = SedonaContext.builder().getOrCreate();
   */
  getOrCreate(): Result {
    return this.#open(this.#settings);
  }
}
