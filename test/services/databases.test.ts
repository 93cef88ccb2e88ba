import { inspect } from "node:util";
import mysql from "mysql2/promise";
import pg from "pg";
import { expr } from "redrock";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { contents, everyTypeSql, planText, rows, sedona } from "../sources/support.js";
import { HOST, PASSWORD, startMariaDb, startPostgis } from "./servers.js";

interface Database {
  url: string;
  /** Runs SQL on the server itself, and gives the rows as arrays. */
  run(sql: string): Promise<unknown[][]>;
  stop(): Promise<void>;
}

const login = { user: "tester", password: PASSWORD };

const STARTERS: Record<string, () => Promise<Database>> = {
  async PostGIS() {
    const { port, stop } = await startPostgis();
    const client = new pg.Client({ host: HOST, port, database: "postgres", ...login });
    await client.connect();
    await client.query("CREATE EXTENSION postgis");
    const run = async (text: string) => (await client.query({ text, rowMode: "array" })).rows;
    return { url: `jdbc:postgresql://${HOST}:${port}/postgres`, run, stop: () => client.end().finally(stop) };
  },
  async MariaDB() {
    const { port, stop } = await startMariaDb();
    const client = await mysql.createConnection({ host: HOST, port, database: "gis", rowsAsArray: true, ...login });
    const run = async (sql: string) => (await client.query(sql))[0] as unknown[][];
    return { url: `jdbc:mariadb://${HOST}:${port}/gis`, run, stop: () => client.end().finally(stop) };
  },
};

const points = (from: number, to: number) =>
  sedona.range(from, to).selectExpr("id", "ST_SetSRID(ST_Point(id, 2), 4326) AS geom");

describe.each(Object.keys(STARTERS))("%s", (name) => {
  let database: Database;
  const isPostgis = name === "PostGIS";
  const table = (dbtable: string) => sedona.read.jdbc(database.url, dbtable, login);
  const query = (sql: string) =>
    sedona.read
      .format("jdbc")
      .options({ url: database.url, query: sql, ...login })
      .load();
  const save = (frame: ReturnType<typeof points>, dbtable: string, options = {}) =>
    frame.write.jdbc(database.url, dbtable, { ...login, ...options });
  const ids = async (dbtable: string) => (await database.run(`SELECT id FROM ${dbtable} ORDER BY id`)).map(Number);

  beforeAll(async () => {
    database = await STARTERS[name]();
  });
  afterAll(() => database?.stop());

  test("the tutorial's query reads geometry", async () => {
    await database.run("CREATE TABLE parks (id int, geom geometry)");
    await database.run("INSERT INTO parks VALUES (1, ST_GeomFromText('POINT (1 2)', 4326)), (2, NULL)");
    const frame = query("SELECT id, ST_AsBinary(geom) AS geom FROM parks -- a note").withColumn(
      "geom",
      expr("ST_GeomFromWKB(geom)"),
    );
    expect(await contents(frame)).toEqual({
      types: "id int, geom geometry",
      rows: [
        [1, "POINT (1 2)"],
        [2, null],
      ],
    });
    if (!isPostgis) return;
    expect(await rows(table("parks").selectExpr("ST_GeomFromWKB(geom)"))).toEqual([["SRID=4326;POINT (1 2)"], [null]]);
    expect(await rows(sedona.open(database.url, { ...login, layer: "parks" }))).toEqual([
      [1, "SRID=4326;POINT (1 2)"],
      [2, null],
    ]);
  });

  test("truncate keeps the table's own geometry column, as the tutorial shows", async () => {
    await database.run("CREATE TABLE kept (id int8 PRIMARY KEY, geom geometry)");
    await database.run("INSERT INTO kept VALUES (9, NULL)");
    const frame = isPostgis ? points(0, 2).withColumn("geom", expr("ST_AsEWKB(geom)")) : points(0, 2);
    await save(frame, "kept", { mode: "overwrite", truncate: true });
    expect((await database.run("SELECT ST_X(geom), ST_SRID(geom) FROM kept ORDER BY id")).flat()).toEqual([
      0, 4326, 1, 4326,
    ]);
    const repeated = points(0, 3000).union(points(0, 1));
    await expect(save(repeated, "kept", { mode: "overwrite", truncate: true })).rejects.toThrow(/duplicate/i);
    expect(await ids("kept")).toEqual([0, 1]);
  });

  test("save modes, also over the frame's own source", async () => {
    await save(points(0, 2), "modes");
    await expect(save(points(0, 2), "modes")).rejects.toThrow(/already exists/);
    await save(points(5, 6), "modes", { mode: "ignore" });
    const frame = table("modes");
    expect(await frame.count()).toBe(2);
    await save(points(2, 4).toDF("ID", "geom"), "modes", { mode: "append" });
    expect(await frame.count()).toBe(4);
    await save(frame.where("id >= 2").select("id"), "modes", { mode: "overwrite" });
    expect(await ids("modes")).toEqual([2, 3]);
  });

  test("a write that fails midway leaves the old table and nothing else", async () => {
    await save(points(0, 2), "safe");
    const tables = () => database.run("SELECT table_name FROM information_schema.tables ORDER BY 1");
    const before = await tables();
    const overflowing = sedona.range(5000).selectExpr("id * 10 AS id");
    await expect(
      save(overflowing, "safe", { mode: "overwrite", createTableColumnTypes: "id SMALLINT" }),
    ).rejects.toThrow(/out of range/i);
    expect(await ids("safe")).toEqual([0, 1]);
    expect(await tables()).toEqual(before);
  });

  test("every type is kept or becomes text", async () => {
    const frame = sedona
      .sql(everyTypeSql())
      .withColumn("geometry", expr("ST_Force_2D(geometry)"))
      .withColumnRenamed("text", 'it\'s "a" `name`; --');
    await save(frame, "everything");
    const [sent, back] = [await frame.collect(), await table("everything").collect()];
    const { span, list, pairs, record, geometry, ...simple } = sent[0];
    expect(back[0]).toMatchObject({ ...simple, pairs: '{"a":1.5}', list: isPostgis ? list : "[1,null]" });
    expect(new Set(Object.values(back[1]))).toEqual(new Set([null]));
    expect((await database.run("SELECT ST_SRID(geometry) FROM everything")).flat()).toEqual([3857, null]);
  });

  test("many rows stream, and filters and limits give the right ones", async () => {
    await save(sedona.range(20_000), "many");
    expect(await rows(table("many").selectExpr("count(*)", "sum(id)"))).toEqual([[20_000n, 199_990_000n]]);
    expect(await rows(table("many").where("id > 19997 AND id IN (3, 19999)"))).toEqual([[19_999n]]);
    expect(await table("many").limit(3).count()).toBe(3);
  });

  test("the password is in no error and no plan", async () => {
    const withLogin = (password: string) => `${database.url}?user=tester&password=${encodeURIComponent(password)}`;
    const failure = await sedona.read
      .jdbc(withLogin("wrong-secret"), "parks")
      .count()
      .catch((error) => error);
    expect(failure.message).toMatch(/authentication failed|Access denied/);
    const missing = await sedona.read
      .jdbc(withLogin(PASSWORD), "nope")
      .count()
      .catch((error) => error);
    expect(missing.message).toMatch(/nope.*exist/);
    await save(points(0, 1), "shown");
    const plan = await planText(sedona.read.jdbc(withLogin(PASSWORD), "shown"));
    expect(plan).toContain(HOST);
    expect([inspect(failure), inspect(missing), plan].join()).not.toMatch(/s3cret|wrong-secret/);
  });
});
