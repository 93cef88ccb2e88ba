import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stateOf } from "#core/frame/state";
import { sedona } from "../support/sedona.js";

async function indexed(sql) {
  const { session, plan } = stateOf(sedona.sql(sql));
  const relation = await plan();
  const options = session.runOptions();
  const table = await session.engine.index(relation, options);
  const read = () => session.engine.execute({ kind: "scan", table, output: relation.output }, options);
  const root = session.shared.embedded.tempFolder();
  const files = () =>
    readdirSync(root).flatMap((name) => (name.startsWith("runs-") ? readdirSync(join(root, name)) : []));
  return { table, read, files };
}

test("an index keeps every row across several runs, and its files go when it is dropped", async () => {
  const { table, read, files } = await indexed(
    "SELECT CAST(id * 7919 % 1000 AS INT), id, repeat('x', 400) FROM range(400000)",
  );
  expect(files().filter((name) => name.endsWith(".parquet")).length).toBeGreaterThan(1);
  const ids = (await read()).flatMap((batch) => [...batch.numbers(1)]);
  expect([ids.length, new Set(ids).size]).toEqual([400_000, 400_000]);
  await table.drop();
  expect(files()).toEqual([]);
});

test.each([
  ["ST_GeomFromWKT('POINT Z (1 2 3)')", [0, 0]],
  ["ST_SetSRID(ST_Point(1, 2), CAST(4326 - id AS INT))", [4325, 4326]],
])("an index keeps %s", async (geometry, srids) => {
  const { table, read } = await indexed(`SELECT CAST(-id AS INT), ${geometry} FROM range(2)`);
  const shapes = (await read()).flatMap((batch) => batch.values(1));
  expect(shapes.map((shape) => [shape.getX(), shape.getSRID()])).toEqual(srids.map((srid) => [1, srid]));
  await table.drop();
});

test("an index of no rows is empty", async () => {
  const { table, read } = await indexed("SELECT CAST(id AS INT), ST_Point(id, id) FROM range(5) WHERE id < 0");
  expect((await read()).flatMap((batch) => batch.values(0))).toEqual([]);
  await table.drop();
});
