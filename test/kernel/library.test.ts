import { beforeAll, describe, expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel, writeFiles } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});
beforeAll(() =>
  kernel.value(
    `sedona.sql("SELECT id AS size, 'x' AS \`full name\`, ST_Point(id, 1) AS shape FROM range(3)").createOrReplaceTempView("places")`,
  ),
);

test("the package is the same module with an import, without one, and from a local file", async () => {
  writeFiles(kernel.folder, { "helper.ts": "export { fromWKT as theirs } from 'redrock';" });
  const code =
    "import * as redrock from 'redrock'; import { theirs } from './helper'; [redrock.fromWKT === fromWKT, theirs === fromWKT]";
  expect(await kernel.value(code)).toBe("[ true, true ]");
});

test("the package is typed, and rows need no casts", async () => {
  expect((await kernel.execute("sedona.table('places').limitt(1)")).error).toContain("Did you mean 'limit'?");
  const frame = "const df: DataFrame = sedona.table('places')";
  expect(
    await kernel.value(
      frame,
      "const df = df.where('size = 2')",
      "const [row] = await df.collect()",
      "toWKT(row.shape)",
    ),
  ).toBe("'POINT (2 1)'");
});

test("a frame shows as a table with its types, and fetches only what it shows", async () => {
  const { published } = await kernel.execute(
    "sedona.range(1e15).selectExpr('id', 'ST_Buffer(ST_Point(id, 0), 1) AS disc')",
  );
  const html = published.at(-1)!.content.data["text/html"];
  expect(html).toMatch(/bigint.*geometry.*POLYGON/s);
  expect(html.length).toBeLessThan(20_000);
});

test("an action that is not awaited prints within its cell, or fails it", async () => {
  const shown = await kernel.execute("sedona.sql('SELECT 41 + 1 AS n').show(); 'last'");
  expect([shown.stdout, shown.published.at(-1)!.type]).toEqual([expect.stringContaining("| 42|"), "execute_result"]);
  const failed = await kernel.execute("sedona.sql('SELECT sizes FROM places').show(); 'last'");
  expect([failed.error, failed.result, failed.stderr]).toEqual([
    expect.stringContaining('Did you mean "size"'),
    undefined,
    "",
  ]);
});

describe("a map's model closes with the last output that shows it", () => {
  const NEW_MAP = "plot(sedona.table('places'))";
  const closedBy = async (code, cellId) => {
    const { published, error } = await kernel.execute(code, { cellId });
    expect(error).toBeUndefined();
    return published.filter(({ type }) => type === "comm_close").length;
  };

  test("when cells run again, which frees the map", async () => {
    expect(await closedBy(`let map = ${NEW_MAP}; const weak = new WeakRef(map); map`, "first")).toBe(0);
    expect(await closedBy("await map.show()", "second")).toBe(0);
    expect(await closedBy("1", "first")).toBe(0);
    expect(await closedBy("1")).toBe(0);
    expect(await closedBy(`map = ${NEW_MAP}`, "second")).toBe(1);
    const collect = "require('node:v8').setFlagsFromString('--expose-gc'); require('node:vm').runInNewContext('gc')()";
    expect(await kernel.value(collect, "weak.deref() === undefined")).toBe("true");
  });

  test("when a handle shows something else, or the output is cleared", async () => {
    expect(await closedBy(`const handle = display(${NEW_MAP})`, "third")).toBe(0);
    expect(await closedBy(`handle.update(${NEW_MAP})`, "fourth")).toBe(1);
    expect(await closedBy("1", "fourth")).toBe(0);
    expect(await closedBy(`await ${NEW_MAP}.show(); clearOutput()`, "third")).toBe(2);
  });
});

describe("%%sql", () => {
  test("shows its frame, binds it, and leaves its text alone", async () => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it must reach SQL as it is
    const text = '${1} "`';
    expect(await kernel.value(`%%sql found\nSELECT '${text}' AS text FROM places`)).toContain(text);
    expect(await kernel.value("await found.count()")).toBe("3");
  });

  test("runs a statement once, and shows no table for it", async () => {
    expect(await kernel.value("%%sql\nCREATE TEMP VIEW once AS SELECT 1 AS one;")).toBeUndefined();
    expect(await kernel.value("sedona.table('once').count()")).toBe("1");
  });

  test.each([
    ["%%sql\nSELECT FROM WHERE", /^SqlError: .*line 1.*\^$/s],
    ["%%sql\nSELECT nope FROM places", /^SqlError: .*nope.*\^$/s],
    ["%%sql SELECT 1", /takes one name/],
    ["%%sql\n", /query goes on the lines below/],
    ["1\n%%sql\nSELECT 1", /first line/],
  ])("%j fails clearly", async (code, message) => {
    expect((await kernel.execute(code)).error).toMatch(message);
  });

  test.each([
    ["SELECT st_centr|", ["ST_Centroid"]],
    ["SELECT * FROM pl|", ["places"]],
    ["SELECT p.| FROM places AS p", ["size", "`full name`", "shape"]],
    ["SELECT shap| FROM places", ["shape"]],
    ["SELECT 1 FROM places WHER|", ["WHERE"]],
  ])("completes %j", async (marked, matches) => {
    const code = `%%sql\n${marked}`;
    const { reply } = await kernel.request("complete_request", {
      code: code.replace("|", ""),
      cursor_pos: code.indexOf("|"),
    });
    expect(reply.matches).toEqual(matches);
  });
});

describe("an interrupt ends", () => {
  const query = "sedona.sql('SELECT sum(udf(id)) FROM range(1000000000000)').collect()";
  const udf = (body: string) =>
    `let calls = 0; sedona.udf.register('udf', (id: bigint) => { if (!calls++) console.log('started'); ${body}; return 1 }, 'int'); `;
  test.each([
    [
      "a running query",
      "console.log('started'); await sedona.sql('SELECT sum(sin(id)) FROM range(1000000000000)').collect()",
    ],
    ["a query with a UDF", `${udf("")} await ${query}`],
    ["a query with an endless UDF", `${udf("while (true) {}")} await ${query}`],
    ["a query that is not awaited", `${udf("while (true) {}")} ${query}; 1`],
  ])("%s", async (_, code) => {
    const [started, running] = [kernel.printed("started"), kernel.execute(code)];
    await Promise.race([started, running]);
    await kernel.request("interrupt_request");
    expect(await running).toMatchObject({ reply: { ename: "Interrupted" }, stderr: "" });
    expect(await kernel.value("sedona.table('places').show(); await sedona.table('places').count()")).toBe("3");
  });
});
