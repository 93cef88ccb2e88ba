// Sedona's Scala calls take a long row of positional arguments. Here any tail of them may be one options object.
import type { DataFrame } from "../frame/dataframe.js";
import { isFrame, stateOf } from "../frame/state.js";
import { checkParameter, type Rule } from "../functions/statistics/parameters.js";
import { didYouMean } from "../sql/errors.js";

/** Some leading part of `Positional`, and then perhaps the options. */
export type Trailing<Positional extends unknown[], Options> =
  | [options?: Options]
  | (Positional extends [infer First, ...infer Rest] ? [First | null | undefined, ...Trailing<Rest, Options>] : never);

/** A parameter's rule, and its default. Without a default it is required. */
type Parameter<Value> = readonly [rule: Rule, fallback?: Value];
export type ParameterList<Values> = { readonly [Name in keyof Values]-?: Parameter<Values[Name]> };

export const NAME: Rule = { expected: "a column's name", accepts: (value) => typeof value === "string" };
export const NAMES: Rule = {
  expected: "a list of column names",
  accepts: (value) => Array.isArray(value) && value.every(NAME.accepts),
};

const isOptions = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" &&
  value !== null &&
  !Array.isArray(value) &&
  !isFrame(value) &&
  !(value instanceof Promise);

/** Names and checks a call's arguments: the frame, and then `parameters` in order. */
export function bindArguments<Values>(
  caller: string,
  parameters: ParameterList<Values>,
  args: readonly unknown[],
): Values & { df: DataFrame } {
  const names = ["df", ...Object.keys(parameters)];
  const last = args.at(-1);
  const [positional, options]: [readonly unknown[], Record<string, unknown>] = isOptions(last)
    ? [args.slice(0, -1), last]
    : [args, {}];
  if (positional.slice(names.length).some((value) => value !== undefined)) {
    throw new TypeError(`${caller} takes at most ${names.length} arguments: ${names.join(", ")}.`);
  }
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue;
    throw new TypeError(
      `${caller} has no option "${name}".${didYouMean(name, names)} Its options are ${names.slice(1).join(", ")}.`,
    );
  }
  const values: Record<string, unknown> = Object.fromEntries(
    names.map((name, i) => [name, positional[i] ?? options[name] ?? undefined]),
  );
  stateOf(values.df as object);
  for (const [name, parameter] of Object.entries<Parameter<unknown>>(parameters)) {
    if (values[name] === undefined && parameter.length > 1) values[name] = parameter[1];
    else checkParameter(caller, name, parameter[0], values[name]);
  }
  return values as Values & { df: DataFrame };
}
