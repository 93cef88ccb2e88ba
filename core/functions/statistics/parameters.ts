// The checks that the SQL functions and the frame calls share.

export interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

const numberRule = (expected: string, accepts: (value: number) => boolean): Rule => ({
  expected,
  accepts: (value) => typeof value === "number" && Number.isFinite(value) && accepts(value),
});
const wholeRule = (least: number, most: number): Rule =>
  numberRule(
    `a whole number from ${least} to ${most.toLocaleString("en-US")}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );

export const DISTANCE = numberRule("a distance of 0 or more", (value) => value >= 0);
export const NEGATIVE = numberRule("a negative number", (value) => value < 0);
export const NUMBER = numberRule("a finite number", () => true);
export const COUNT = { ...wholeRule(1, 2 ** 31 - 1), expected: "a whole number of 1 or more" };
export const PERMUTATIONS = wholeRule(0, 99_999);
export const SEED = wholeRule(0, 2 ** 31 - 1);
export const FLAG: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };

export function checkParameter(caller: string, name: string, rule: Rule, value: unknown): void {
  if (rule.accepts(value)) return;
  const shown = typeof value === "string" ? JSON.stringify(value) : value === null ? "NULL" : String(value);
  throw new Error(
    `${caller} needs ${name} to be ${rule.expected}, but ${value === undefined ? "it is missing" : `got ${shown}`}.`,
  );
}
