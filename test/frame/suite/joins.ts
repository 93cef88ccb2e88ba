import { col, expr, functions as F } from "redrock";
import { expect, test } from "vitest";
import { lines, people, pets } from "./data.js";

export function joinTests(sedona) {
  test.each([
    ["inner", "113"],
    ["left_outer", "11234"],
    ["right", "1139"],
    ["outer", "112349"],
    ["leftsemi", "13"],
    ["anti", "24"],
  ])("a %s join on a name", async (how, ids) => {
    expect((await lines(people(sedona()).join(pets(sedona()), "id", how).select("id"))).join("")).toBe(ids);
  });

  test("col tells the sides apart, during the join and after it", async () => {
    const [owners, animals] = [people(sedona()), pets(sedona())];
    const joined = owners.join(animals, { on: [owners.col("id").equalTo(animals.col("id")), col("age").lt(30)] });
    expect(await lines(joined.select(animals.col("name"), owners.col("name")))).toEqual(["eel Cleo"]);
    expect(await lines(joined.drop(animals.col("id"), owners.col("name")).withColumn("age", col("id")))).toEqual([
      "3 3 Oslo eel",
    ]);
    expect(await joined.select(animals.col("*")).columns()).toEqual(["id", "name"]);
    await expect(joined.select("name").count()).rejects.toThrow("ambiguous");
  });

  test("self-joins", async () => {
    const all = people(sedona());
    const older = all.filter("age > 30");
    const pairs = all.join(older, all.col("age").lt(older.col("age"))).select(all.col("name"), older.col("name"));
    expect(await lines(pairs)).toEqual(["Ada Dev", "Cleo Ada", "Cleo Dev"]);
    expect(await all.join(all, all.col("city").equalTo(all.col("city"))).count()).toBe(5);
    const aliased = all.alias("a").withColumn("x", col("id")).join(all.alias("b"), expr("a.id = b.id + 3"));
    expect(await lines(aliased.select("a.name", "b.name"))).toEqual(["Dev Ada"]);
    expect(() => all.join(all, all.col("id").lt(all.col("id")))).toThrow("alias()");
    const twin = all.alias("twin");
    expect(await all.join(twin, all.col("id").lt(twin.col("id"))).count()).toBe(6);
    expect(await twin.select(all.col("name")).columns()).toEqual(["name"]);
  });

  test("a spatial left join keeps the rows that match nothing", async () => {
    const places = sedona().range(4).withColumn("shape", F.ST_Point("id", 0));
    const zones = sedona().sql("SELECT 'west' AS zone, ST_Buffer(ST_Point(0, 0), 1.5) AS shape");
    const joined = places.join(zones, F.ST_Contains(zones.col("shape"), places.col("shape")), "left");
    expect(await lines(joined.select("id", "zone"))).toEqual(["0 west", "1 west", "2 null", "3 null"]);
  });

  test("an unknown kind of join is refused at once", () => {
    expect(() => people(sedona()).join(pets(sedona()), "id", "lfet")).toThrow('Did you mean "left"?');
  });
}
