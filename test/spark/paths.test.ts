// Many functions have a DuckDB path for common input and a JavaScript one for the rest. Both must agree.
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseValue } from "#core/functions/spark/support/cast-text";
import { decimalOf, fitDecimal, roundedQuotient } from "#core/functions/spark/support/decimals";
import { doubleText } from "#core/functions/spark/support/number-text";
import { roundDecimal } from "#core/functions/spark/support/rounding";
import { parseType } from "#core/sql/parser/index";
import { Decimal } from "#core/sql/values";
import { rowsOf, sedona } from "../support/sedona.js";

const sample = <T>(arbitrary: fc.Arbitrary<T>) => fc.sample(arbitrary, { seed: 7, numRuns: 600 });
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
const plain = (value: unknown) => (value instanceof Decimal ? String(value) : (value ?? null));

async function evaluate(expression: string, schema: string, rows: unknown[][]) {
  const results = await sedona.createDataFrame(rows, schema).selectExpr(`${expression} AS v`).collect();
  return results.map(({ v }) => plain(v));
}

const numberTexts = sample(
  fc.oneof(
    textOf(..."0019.-+e _d"),
    fc.stringMatching(/^-?\d{1,19}\.\d{1,22}$/),
    fc.stringMatching(/^-?9{1,4}\.9{1,17}$/),
  ),
);

it.each(["smallint", "bigint", "double", "decimal(5,2)", "decimal(24,20)", "decimal(38,0)"])(
  "reads text as %s",
  async (type) => {
    const expected = numberTexts.map((text) => plain(parseValue(text, parseType(type))));
    expect(
      await evaluate(
        `CAST(s AS ${type})`,
        "s string",
        numberTexts.map((text) => [text]),
      ),
    ).toEqual(expected);
  },
);

const doubles = sample(
  fc.oneof(
    fc.double(),
    fc.integer().map((n) => n / 1000),
    fc.integer({ min: -9999, max: 9999 }).map((n) => n / 200),
  ),
);
const ofDoubles = (expression: string) =>
  evaluate(
    expression,
    "x double",
    doubles.map((x) => [x]),
  );

it("prints doubles as Java does", async () => {
  expect(await ofDoubles("string(x)")).toEqual(doubles.map(doubleText));
});

it("casts a double's shortest digits to a decimal", async () => {
  expect(await ofDoubles("CAST(x AS DECIMAL(7,2))")).toEqual(
    doubles.map((x) => plain(fitDecimal(decimalOf(x), parseType("decimal(7,2)")))),
  );
});

it.each([
  ["round", "halfUp"],
  ["bround", "halfEven"],
] as const)("%s rounds a double's shortest digits", async (name, mode) => {
  const expected = doubles.map((x) => (Number.isFinite(x) ? Number(roundDecimal(decimalOf(x), 2, mode)) + 0 : x));
  expect((await ofDoubles(`${name}(x, 2)`)).map((x) => x + 0)).toEqual(expected);
});

const digits = (count: number) =>
  fc.integer({ min: 1, max: count }).chain((n) => fc.bigInt(1n - 10n ** BigInt(n), 10n ** BigInt(n) - 1n));

it("divides decimals of every size exactly", async () => {
  const pairs = sample(fc.tuple(digits(24), digits(5)));
  const rows = pairs.map(([a, b]) => [new Decimal(a, 2), new Decimal(b, 1)]);
  const expected = pairs.map(([a, b]) => (b === 0n ? null : String(new Decimal(roundedQuotient(a * 10n ** 7n, b), 8))));
  expect(await evaluate("a / b", "a decimal(24,2), b decimal(5,1)", rows)).toEqual(expected);
});

it("wraps integers round", async () => {
  const pairs = sample(fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), digits(18)));
  const expected = pairs.map(([a, b]) => [a + b, a * b, (a - b) * 3n + 1n].map((n) => BigInt.asIntN(64, n)));
  expect(await evaluate("array(a + b, a * b, (a - b) * 3 + 1)", "a bigint, b bigint", pairs)).toEqual(expected);
});

const texts = sample(textOf(..."abAB1 ,.é😀\n\r"));

it.each(["a+", "^a|b$", "(?i)[a-b]\\d", ".\\s", "[^a,]{2}", "\\p{L}+", ", ?"])(
  "matches %s alike as a constant and as a column",
  async (pattern) => {
    const calls = (p: string) =>
      `struct(s RLIKE ${p}, regexp_replace(s, ${p}, '<$0>'), regexp_extract_all(s, ${p}, 0), split(s, ${p}))`;
    const rows = texts.map((text) => [text, pattern]);
    expect(await evaluate(calls(`r'${pattern}'`), "s string, p string", rows)).toEqual(
      await evaluate(calls("p"), "s string, p string", rows),
    );
  },
);

it.each(["yyyy-MM-dd HH:mm:ss.SSS", "d MMM yyyy h:mm a", "MMMM dd, yyyy", "yyyyMMddHH"])(
  "prints and reads %s alike as a constant and as a column",
  async (pattern) => {
    const calls = (p: string) => `struct(date_format(t, ${p}), to_timestamp(date_format(t, ${p}), ${p}))`;
    const rows = sample(fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true })).map(
      (time) => [time, pattern],
    );
    expect(await evaluate(calls(`'${pattern}'`), "t timestamp, p string", rows)).toEqual(
      await evaluate(calls("p"), "t timestamp, p string", rows),
    );
  },
);

it("repeats seeded random numbers, and spreads them evenly", async () => {
  const query = "SELECT avg(rand(5)), stddev(randn(5)), count(DISTINCT rand(5)) FROM range(20000)";
  const [[mean, spread, distinct]] = await rowsOf(query);
  expect([Math.abs(mean - 0.5) < 0.01, Math.abs(spread - 1) < 0.03, distinct]).toEqual([true, true, 20000n]);
  const draw = (seed: number) => rowsOf(`SELECT id FROM range(50) WHERE rand(${seed}) < 0.5`);
  expect(await draw(1)).toEqual(await draw(1));
  expect(await draw(1)).not.toEqual(await draw(2));
});

it("follows the time parser policy for text that nearly fits", async () => {
  const session = sedona.newSession();
  const read = async (policy: string) => {
    await session.sql(`SET spark.sql.legacy.timeParserPolicy=${policy}`).collect();
    return rowsOf("SELECT string(to_date('3/2/2024 noon', 'dd/MM/yyyy'))", session);
  };
  expect(await read("CORRECTED")).toEqual([[null]]);
  expect(await read("LEGACY")).toEqual([["2024-02-03"]]);
  await session.stop();
});
