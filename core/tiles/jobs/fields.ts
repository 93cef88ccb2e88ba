// The `parsing.FIELD.*` properties: where each field of a job lies in a line, and what it holds.
import { javaRegex } from "../../functions/spark/support/java-regex.js";
import { type DateFormat, dateFormat } from "./date-format.js";
import { invalid, type Settings } from "./settings.js";

const VALUE_TYPES = [
  "double",
  "float",
  "long",
  "int",
  "short",
  "byte",
  "boolean",
  "string",
  "date",
  "ipv4",
  "constant",
  "zero",
] as const;

export type FieldType = Exclude<(typeof VALUE_TYPES)[number], "constant">;

export type Separator = { readonly text: string } | { readonly regex: string };

export interface JobField {
  readonly name: string;
  /** What the job's SQL calls it. A string field stays text, and every other becomes a double. */
  readonly sql: string;
  readonly type: FieldType;
  /** In a line, counting from 0. */
  readonly column: number;
  readonly dateFormat: DateFormat | undefined;
  /** Set where the column is a property map. */
  readonly property: { readonly key: string; readonly between: Separator; readonly within: Separator } | undefined;
  /** Set where the value is replaced by its logarithm. */
  readonly logBase: number | undefined;
}

/** One character is itself, as `|` must be. More are a Java regular expression, unless that could match nothing. */
export function readSeparator(settings: Settings, ...names: string[]): Separator | undefined {
  const setting = settings.find(names, ({ value }) => value);
  if (!setting) return undefined;
  // Spaces at the end of a line are invisible, and after a visible separator they are never meant.
  const text = setting.value.replace(/(?<=[^ \\]) +$/, "");
  if (text === "") throw invalid(setting, "is empty. Write \\t for a tab, and \\u0020 for a space");
  if (text.length === 1 || !/[\\^$.|?*+()[\]{}]/.test(text)) return { text };
  try {
    const { js, re2 } = javaRegex(text);
    if ("".match(js)) return { text };
    if (re2 !== undefined) return { regex: re2 };
  } catch (error) {
    throw invalid(setting, `is not a regular expression: ${(error as Error).message.replace(/\.$/, "")}`);
  }
  throw invalid(setting, "looks ahead or behind, which a separator cannot. Quoted columns are understood without it");
}

export function readDateFormat(settings: Settings, name: string): DateFormat | undefined {
  const setting = settings.find([name]);
  try {
    return setting && dateFormat(setting.value.trim());
  } catch (error) {
    throw invalid(setting!, (error as Error).message);
  }
}

export function readBase(settings: Settings, field: string): number {
  const isBase = (base: number): boolean => base > 0 && base !== 1 && Number.isFinite(base);
  return settings.number([`parsing.${field}.fieldBase`], "a number above 0, other than 1", isBase) ?? Math.E;
}

/** The fields that a job uses, each read once. */
export class JobFields {
  readonly all: JobField[] = [];

  /** `inLines` is false for a view, whose columns have names and types of their own. */
  constructor(
    private readonly settings: Settings,
    private readonly inLines: boolean,
  ) {}

  get(name: string): JobField {
    const known = this.all.find((field) => field.name.toLowerCase() === name.toLowerCase());
    if (!known) this.all.push(this.#read(name));
    return known ?? this.all.at(-1)!;
  }

  numeric(name: string): JobField {
    const field = this.get(name);
    if (field.type !== "string") return field;
    const setting = this.settings.find([`parsing.${name}.${field.property ? "propertyType" : "fieldType"}`])!;
    throw invalid(
      setting,
      `makes "${name}" text, but the job uses it as a number. To count texts, set value.type=string`,
    );
  }

  /** A field that is used as text is read as text, whatever its type. */
  textual(name: string): JobField {
    this.all.push({ ...this.#read(name), type: "string", logBase: undefined });
    return this.all.at(-1)!;
  }

  /** The field of an ipv4 index is an address, and may have no other type. */
  address(name: string): JobField {
    const field = this.#read(name);
    const declared = this.settings.find([`parsing.${name}.${field.property ? "propertyType" : "fieldType"}`]);
    if (declared && field.type !== "ipv4")
      throw invalid(declared, "contradicts the index type ipv4, which needs an ipv4 field");
    this.all.push({ ...field, type: "ipv4", logBase: undefined });
    return this.all.at(-1)!;
  }

  #read(name: string): JobField {
    const { settings } = this;
    const key = (attribute: string): string => `parsing.${name}.${attribute}`;
    const needed = (attribute: string): never => settings.missing(key(attribute), `"${name}" is a property map`);
    const column = settings.integer([key("index")], 0);
    const declared = settings.oneOf([key("fieldType")], [...VALUE_TYPES, "propertyMap"]);
    const isMap = declared === "propertyMap";
    const stated = isMap ? settings.oneOf([key("propertyType")], VALUE_TYPES) : declared;
    const isZero = stated === "constant" || (stated === undefined && column === undefined && name === "zero");
    const type = isZero ? "zero" : (stated ?? "double");
    if (this.inLines && column === undefined && type !== "zero") {
      settings.missing(key("index"), `it gives the column of the field "${name}", counting from 0`);
    }
    const scaling = settings.oneOf([key("fieldScaling")], ["log", "none", "linear"]);
    return {
      name,
      sql: `f${this.all.length}`,
      type,
      column: column ?? 0,
      dateFormat:
        type === "date" ? (readDateFormat(settings, key("dateFormat")) ?? dateFormat("yyMMddHHmm")) : undefined,
      property: isMap
        ? {
            key: settings.text(key("property")) ?? needed("property"),
            between: readSeparator(settings, key("propertySeparator")) ?? needed("propertySeparator"),
            within: readSeparator(settings, key("propertyValueSeparator")) ?? needed("propertyValueSeparator"),
          }
        : undefined,
      logBase: scaling === "log" ? readBase(settings, name) : undefined,
    };
  }
}
