// Reads arguments that may come in order, as in Scala, or in a trailing object, as Python's keywords do.

import { didYouMean } from "../sql/errors.js";
import { isPlainObject } from "../sql/literal.js";

/** Gives the positional `args` these `names`, and adds the options of a trailing object. */
export function namedArguments<T>(method: string, args: readonly unknown[], names: readonly (keyof T & string)[]): T {
  const last = args.at(-1);
  const options = isPlainObject(last) ? last : {};
  for (const key of Object.keys(options)) {
    if (!(names as readonly string[]).includes(key)) {
      const hint = didYouMean(key, names) || ` Its options are ${names.join(", ")}.`;
      throw new TypeError(`${method} has no option "${key}".${hint}`);
    }
  }
  const positional = args.slice(0, last === options ? -1 : undefined).map((value, i) => [names[i], value]);
  return { ...Object.fromEntries(positional), ...options };
}

export function checkCount(method: string, count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new RangeError(`${method} needs a whole number that is not negative, but got ${String(count)}.`);
}

export const listOf = <T>(value: T | readonly T[]): readonly T[] => (Array.isArray(value) ? value : [value as T]);
