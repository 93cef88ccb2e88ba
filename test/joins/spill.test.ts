import { SedonaContext } from "redrock";
import { expect, test } from "vitest";

test("a join whose inputs exceed the memory limit spills and finishes", async () => {
  const sedona = SedonaContext.builder().master("local[2]").config("redrock.memoryLimit", "128MB").getOrCreate();
  // 400,000 rows of about 430 bytes on each side, all of which the result reads.
  sedona.sql(
    "CREATE TEMP VIEW t AS SELECT repeat(md5(string(id)), 12) AS load, ST_Point(id % 1000, id DIV 1000) AS g FROM range(400000)",
  );
  const joined = sedona.sql(
    "SELECT count(*) AS pairs, count_if(a.load = b.load) AS same FROM t a JOIN t b ON ST_DWithin(a.g, b.g, 0.5)",
  );
  expect(await joined.collect()).toEqual([{ pairs: 400_000n, same: 400_000n }]);
  await sedona.stop();
});
