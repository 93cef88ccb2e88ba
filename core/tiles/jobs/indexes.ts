// The `index.*` properties: where a record lies.
import { zCurveSql } from "../custom/index-schemes.js";
import { type DateFormat, dateFormat } from "./date-format.js";
import { type JobFields, readDateFormat } from "./fields.js";
import { PropertyError } from "./properties.js";
import { invalid, type Settings } from "./settings.js";

/** Cuts a timerange job into a pyramid for each period. */
export interface Periods {
  readonly time: string;
  /** In milliseconds since 1970; or a date, which the engine parses. */
  readonly start: number | { readonly text: string; readonly format: DateFormat };
  readonly millis: number;
  /** The id of the period that starts at `time`, beside the whole pyramid's. */
  idOf(time: number, wholeId: string): string;
}

export interface JobIndex {
  readonly type: keyof typeof ROLES;
  /** As written, for the pyramid's id. */
  readonly names: readonly string[];
  /** SQL for the record's point, or for the two ends of its segment. */
  readonly points: readonly (readonly [x: string, y: string])[];
  readonly periods?: Periods | undefined;
  /** How many bins a segment may span at a level where it is drawn. */
  readonly span?: readonly [least: number, most: number];
}

/** The older key for each of an index's fields. */
const ROLES = {
  cartesian: ["xField", "yField"],
  ipv4: ["ipv4Field"],
  timerange: ["timeField", "xField", "yField"],
  segment: ["xField", "yField", "xField2", "yField2"],
} as const;

const DAY_SECONDS = 86_400;

function readPeriods(settings: Settings, time: string): Periods | undefined {
  const seconds = settings.number(
    ["index.period-length", "timeRange.secondsPerRange"],
    "a number of seconds above 0",
    (value) => value > 0 && Number.isFinite(value),
  );
  const format = readDateFormat(settings, "pyramidNameFormat");
  const text = settings.text("timeRange.startDate");
  const start =
    settings.number(["index.start-date"]) ??
    (text === undefined
      ? undefined
      : { text, format: readDateFormat(settings, "timeRange.dateFormat") ?? dateFormat("yyMMddHHmm") });
  if (seconds === undefined && format === undefined && start === undefined) return undefined;
  const suffix = dateFormat((seconds ?? DAY_SECONDS) % DAY_SECONDS === 0 ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH-mm-ss");
  return {
    time,
    start: start ?? 0,
    millis: (seconds ?? DAY_SECONDS) * 1000,
    idOf: (from, wholeId) => format?.format(from) ?? `${wholeId}.${suffix.format(from)}`,
  };
}

function readSpan(settings: Settings): [least: number, most: number] {
  for (const name of ["line.drawends", "line.style.arcs"]) {
    if (settings.flag(name))
      throw invalid(settings.find([name])!, "is not supported: segments are drawn straight and whole");
  }
  const [least, most] = [
    settings.integer(["line.min.bins"], 0) ?? 2,
    settings.integer(["line.max.bins"], 0, 2 ** 20) ?? 1024,
  ];
  if (least > most)
    throw new PropertyError(`oculus.binning.line.min.bins (${least}) is above line.max.bins (${most}).`);
  return [least, most];
}

export function readIndex(settings: Settings, fields: JobFields): JobIndex {
  const type = settings.oneOf(["index.type"], Object.keys(ROLES) as JobIndex["type"][]) ?? "cartesian";
  const roles = ROLES[type];
  const extra = settings.list("index.field").find(({ key }) => Number(key.split(".").at(-1)) >= roles.length);
  if (extra) throw invalid(extra, `is one too many: the index type ${type} takes ${roles.length}`);
  const names = roles.flatMap((role, i) => {
    const name = settings.text(`index.field.${i}`, role);
    // A cartesian index without y lies along the x axis.
    if (name !== undefined || (type === "cartesian" && i === 1)) return name ?? [];
    return settings.missing(
      `index.field.${i}`,
      `it names the ${role.replace("Field", "")} field of the index type ${type}`,
    );
  });
  const [a, b = "0D", c, d] = names.map(
    (name) => (type === "ipv4" ? fields.address(name) : fields.numeric(name)).sql,
  ) as [string, string?, string?, string?];
  if (type === "ipv4") return { type, names, points: [zCurveSql(a)] };
  if (type === "timerange") return { type, names, points: [[b, c!]], periods: readPeriods(settings, a) };
  if (type === "segment")
    return {
      type,
      names,
      points: [
        [a, b],
        [c!, d!],
      ],
      span: readSpan(settings),
    };
  return { type, names, points: [[a, b]] };
}
