// What + - * and / mean for dates, timestamps and intervals.
import { commonType, isYearMonth } from "../../sql/coercion.js";
import type { Signature } from "../../sql/function.js";
import type { Call, Expr } from "../../sql/plan.js";
import {
  DATE,
  type DataType,
  DOUBLE,
  INT,
  isDatetime,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../sql/types.js";
import type { Decimal, Interval } from "../../sql/values.js";
import { decimalOf, roundedQuotient, tenTo } from "./support/decimals.js";
import { typed, typesOf } from "./support/define.js";
import { countOf, countSql, DAY_TIME, intervalOf, intervalSql, isCountedInterval } from "./support/intervals.js";

type Pair = [DataType, DataType];
type Rule = (left: DataType, right: DataType) => Pair | undefined;

const isInterval = ({ kind }: DataType): boolean => kind === "interval";
const isDays = (type: DataType): boolean => type.kind === "interval" && type.from === "day" && type.to === "day";
const isSmallInteger = ({ kind }: DataType): boolean => ["tinyint", "smallint", "int"].includes(kind);
const pairOf = (args: readonly Expr[]): Pair => typesOf(args) as Pair;

/** Applies a rule to the operands as written and, if the operator commutes, the other way round. */
function coercing(rule: Rule, commutes = false): Signature["coerce"] {
  return (args) => {
    const [left, right] = pairOf(args);
    return rule(left, right) ?? (commutes ? rule(right, left)?.toReversed() : undefined);
  };
}

/** A date stays one when moved by whole days or months. */
function movedType(start: DataType, step: DataType): DataType {
  return start.kind === "date" && isCountedInterval(step) && !isYearMonth(step) && !isDays(step) ? TIMESTAMP : start;
}

export function dateSums(operator: "+" | "-"): Signature[] {
  const commutes = operator === "+";
  return [
    {
      params: "start any, days any",
      coerce: coercing(
        (start, days) =>
          start.kind === "date" && (isSmallInteger(days) || days.kind === "void") ? [DATE, INT] : undefined,
        commutes,
      ),
      returns: "date",
      sql: ([a, b]) => `${a} ${operator} ${b}`,
    },
    {
      params: "start any, step any",
      coerce: coercing(
        (start, step) =>
          (isDatetime(start) || start.kind === "string") && isInterval(step) ? [start, step] : undefined,
        commutes,
      ),
      returns: (args) => {
        const [left, right] = pairOf(args);
        return isInterval(left) ? movedType(right, left) : movedType(left, right);
      },
      sql: typed((args, context) => {
        const [start, step] = isInterval(context.args[0]!.type) ? args.toReversed() : args;
        if (context.type.kind !== "string") return `${start} ${operator} ${step}`;
        return context.cast(`((${context.cast(start!, STRING, TIMESTAMP)}) ${operator} ${step})`, TIMESTAMP, STRING);
      }),
    },
    {
      params: "left any, right any",
      coerce: (args) => {
        const types = pairOf(args);
        const common = types.every(({ kind }) => kind === "interval" || kind === "void")
          ? commonType(types)
          : undefined;
        return common && isInterval(common) ? [common, common] : undefined;
      },
      returns: (args) => args[0]!.type,
      sql: ([a, b]) => `${a} ${operator} ${b}`,
    },
  ];
}

export const dateDifference: Signature = {
  params: "end any, start any",
  coerce: (args) => {
    const types = pairOf(args);
    if (!types.some(isDatetime) || !types.every((type) => isDatetime(type) || ["string", "void"].includes(type.kind))) {
      return undefined;
    }
    const common = [TIMESTAMP_NTZ, TIMESTAMP, DATE].find(({ kind }) => types.some((type) => type.kind === kind))!;
    return [common, common];
  },
  returns: ([end]) => (end!.type.kind === "date" ? { kind: "interval", from: "day", to: "day" } : DAY_TIME),
  sql: ([end, start]) => intervalSql(`epoch_us(${end}) - epoch_us(${start})`, DAY_TIME),
};

function scale(value: Interval, type: DataType, operator: "*" | "/", factor: number | bigint | Decimal): Interval {
  const exact = decimalOf(factor);
  if (!exact || (operator === "/" && exact.unscaled === 0n)) {
    throw new Error(`Cannot ${operator === "/" ? "divide" : "multiply"} an interval by ${factor}`);
  }
  const [times, over] = operator === "*" ? [exact.unscaled, tenTo(exact.scale)] : [tenTo(exact.scale), exact.unscaled];
  if (isCountedInterval(type)) return intervalOf(roundedQuotient(countOf(value, type) * times, over), type);
  const part = (amount: number): number => (amount * Number(times)) / Number(over);
  const spare = BigInt(Math.round((part(value.days) % 1) * 86_400e6));
  const micros = roundedQuotient(value.micros * times, over) + spare;
  return { months: Math.trunc(part(value.months)), days: Math.trunc(part(value.days)), micros };
}

export function intervalScaling(operator: "*" | "/"): Signature {
  return {
    params: "span any, factor any",
    coerce: coercing((span, factor) => {
      if (!isInterval(span)) return undefined;
      return isNumeric(factor) ? [span, factor] : ["string", "void"].includes(factor.kind) ? [span, DOUBLE] : undefined;
    }, operator === "*"),
    returns: (args) => {
      const span = typesOf(args).find(isInterval)!;
      if (!isCountedInterval(span)) return span;
      return isYearMonth(span) ? { kind: "interval", from: "year", to: "month" } : DAY_TIME;
    },
    sql: (args, context) => {
      const { type } = context;
      const operands = args.map((sql, i) => [sql, context.args[i]!.type] as const);
      if (!isInterval(operands[0]![1])) operands.reverse();
      const [[span], [factor, factorType]] = operands as [(typeof operands)[0], (typeof operands)[0]];
      if (operator === "*" && isCountedInterval(type) && (isSmallInteger(factorType) || factorType.kind === "bigint")) {
        return intervalSql(`${countSql(span, type)} * ${factor}`, type);
      }
      const js = (value: Interval, by: number): Interval => scale(value, type, operator, by);
      return context.js(`interval ${operator}`, js, operands, type);
    },
  };
}

export const intervalRatio = (returns: "double" | "bigint"): Signature => ({
  params: "left any, right any",
  coerce: coercing((a, b) => (isCountedInterval(a) && isCountedInterval(b) && commonType([a, b]) ? [a, b] : undefined)),
  returns,
  sql: (args, context) => {
    const [a, b] = args.map((sql, i) => countSql(sql, context.args[i]!.type));
    return returns === "double" ? `${a} / nullif(${b}, 0)` : `${a} // ${b}`;
  },
});

/** Spark rewrites these sums to functions, whose names reach the column. Undefined for other operands. */
export function dateSumName(args: readonly string[], call: Call): string | undefined {
  const at = call.args.findIndex(({ type }) => isDatetime(type) || type.kind === "string");
  if (at < 0 || call.type.kind === "interval") return undefined;
  const [start, step, stepType] = [args[at], args[1 - at], call.args[1 - at]!.type];
  const adds = call.name === "+";
  if (!isInterval(stepType)) return `${adds ? "date_add" : "date_sub"}(${start}, ${step})`;
  if (call.type.kind !== "date" || !isDays(stepType)) return `${start} ${call.name} ${step}`;
  return `date_add(${start}, ${adds ? `extractansiintervaldays(${step})` : `(- extractansiintervaldays(${step}))`})`;
}
