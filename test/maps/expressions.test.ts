import fc from "fast-check";
import { DoubleType } from "redrock";
import { expect, test } from "vitest";
import { compileAccessor } from "#widgets/maps/style/expression";
import { Table } from "#widgets/maps/table";
import { fuzzing } from "../support/fuzz.js";

const ROW = { a: 3, b: -0.5 };
const table = Table.of(Object.entries(ROW).map(([name, value]) => ({ name, type: DoubleType(), values: [value] })));
const evaluate = (text) => compileAccessor(text, table, "color").at(0);

test("arithmetic, with any brackets, agrees with JavaScript's", () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "2", "1.5", ".25", "1e2"),
      fc.tuple(tie("expression"), fc.constantFrom(..."+-*/%"), tie("expression")).map((parts) => parts.join(" ")),
      fc
        .tuple(fc.constantFrom("", "- ", "Math.abs"), tie("expression"))
        .map(([before, inner]) => `${before}(${inner})`),
    ),
  }));
  const check = (text) => Object.is(evaluate(text), new Function("a", "b", `return ${text}`)(ROW.a, ROW.b));
  fc.assert(fc.property(expression, check), fuzzing(1000));
});

test("any text gives a value, or an error that names the option", () => {
  const words = "a b properties Math max constructor __proto__ length null true 1 1e999 'x' \"\" `a` ** === && || @@=";
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...words.split(" "), ..."()[].,?:+-*/%!<'` "), weight: 9 },
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const seeds = ["[ 0 , max ( a , 1 ) , properties . b ] [ 1 ]", "a > 1 && ! b ? 'x' + a : [ - a ** 2 ] . length"];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { minLength: 1, maxLength: 4 });
  const outcomes = { evaluated: 0, refused: 0 };
  const check = (seed, changes) => {
    const tokens = seed.split(" ");
    for (const [at, removed, added] of changes) tokens.splice(at % (tokens.length + 1), removed, added);
    try {
      expect(evaluate(tokens.join(" "))).not.toBeTypeOf("function");
      outcomes.evaluated++;
    } catch (error) {
      expect(error.message).toMatch(/^color /);
      outcomes.refused++;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...seeds), edits, check), fuzzing(5000));
  expect(Math.min(outcomes.evaluated, outcomes.refused)).toBeGreaterThan(50);
});

test("the longest chains that the limit allows are evaluated", () => {
  expect(evaluate(`a${"+a".repeat(1999)}`)).toBe(6000);
  expect(evaluate(`a${".a".repeat(1999)}`)).toBe(null);
});
