import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { resolve } from "node:path";
import { TileIO } from "redrock";
import { expect, test, vi } from "vitest";
import { locatePyramids } from "#core/tiles/viewer/locate";
import { serveViewer } from "#core/tiles/viewer/server";
import { BASE, filesUnder, inScratchFolders, properties, REDROCK, runJob, write, writePoints } from "./support.js";

inScratchFolders();

const writeJob = (path, short) =>
  write(
    path,
    Object.entries(properties(short))
      .map((entry) => entry.join("="))
      .join("\n"),
  );

function start(...args) {
  const child = spawn(process.execPath, [REDROCK, "tiles", ...args]);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  return { child, output, done: once(child, "close").then(([status]) => ({ status, ...output })) };
}

test("runs each job over the base files, and tells what it skipped", async () => {
  write("data.csv", "1,1,5\nbad\n");
  const files = [
    "-d",
    writeJob("base.bd", BASE),
    "-d",
    writeJob("more.bd", { name: "set" }),
    writeJob("a.bd", {}),
    writeJob("b.bd", { valueField: "v" }),
  ];
  const { status, stdout, stderr } = await start(...files).done;
  expect([status, stdout]).toEqual([
    0,
    "set.x.y.count: 1 of 2 lines in 1 tile, at level 0.\nset.x.y.v: 1 of 2 lines in 1 tile, at level 0.\n",
  ]);
  expect(stderr).toContain('data.csv, line 2: x is not a number in "bad"');
});

test("a bad property ends the command with its name", async () => {
  const { status, stderr } = await start(writeJob("job.bd", { ...BASE, "levels.0": undefined })).done;
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^redrock: The property oculus.binning.levels.0 is missing[^\n]*\n$/),
  ]);
});

test.each(["SIGKILL", "SIGINT"])(
  "a job ended by %s leaves the earlier pyramid, and the next run gives the same tiles",
  async (signal) => {
    await runJob("1,1", { "levels.0": "0-1" });
    const earlier = filesUnder("out.x.y.count");
    write("data.csv", Array.from({ length: 1024 }, (_, i) => `${(i % 32) / 8},${(i >> 5) / 8}`).join("\n"));
    const deeper = { "levels.0": "0-5" };
    const job = start(writeJob("job.bd", { ...BASE, ...deeper }));
    const isDrafting = () => readdirSync("out.x.y.count").some((name) => name.startsWith(".draft"));
    await vi.waitUntil(isDrafting, { timeout: 100_000, interval: 10 });
    job.child.kill(signal);
    expect((await job.done).status).toBe(signal === "SIGINT" ? 130 : null);
    expect(isDrafting()).toBe(signal === "SIGKILL");
    expect(Object.entries(filesUnder("out.x.y.count")).filter(([path]) => !path.startsWith("."))).toEqual(
      Object.entries(earlier),
    );
    await runJob(undefined, deeper);
    const again = filesUnder("out.x.y.count");
    await runJob(undefined, { ...deeper, name: "fresh/out" });
    expect({ ...again, "metadata.json": "" }).toEqual({ ...filesUnder("fresh/out.x.y.count"), "metadata.json": "" });
  },
);

test("view serves on loopback until it is interrupted", async () => {
  await writePoints(TileIO.folder("sets"), "a", [[1, 1, 5]], [0]);
  await writePoints(TileIO.pmtiles("sets"), "b", [[1, 1, 5]], [0]);
  const viewer = start("view", "sets");
  const [url] = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\d+\//.exec(viewer.output.stdout), {
    timeout: 100_000,
  });
  expect((await (await fetch(`${url}stores`)).json()).map(({ pyramids }) => pyramids)).toEqual([["a"], ["b"]]);
  expect(await (await fetch(`${url}bin?store=1&pyramid=b&level=0&x=0&y=0&column=0&row=3`)).json()).toEqual({
    value: "5",
    bounds: [0, 0, 4, 4],
  });
  viewer.child.kill("SIGINT");
  expect((await viewer.done).status).toBe(0);
});

test("the viewer serves nothing outside its pyramid", async () => {
  for (const id of ["shown", "private"]) await writePoints(new TileIO(), id, [[1, 1, 5]], [0, 1]);
  symlinkSync(resolve(write("secret.txt", "classified")), "shown/tiles/1/0/1.avro");
  const { url, close } = await serveViewer(await locatePyramids("shown"));
  const ask = async (path, headers = {}) => {
    const [response] = await once(get(url, { path, headers }), "response");
    expect(Buffer.concat(await response.toArray()).toString()).not.toContain("classified");
    return response.statusCode;
  };
  const tile = (pyramid, rest = "level=0&x=0&y=0") => `/tile.png?store=0&pyramid=${pyramid}&${rest}`;
  try {
    expect(await ask(tile("shown"))).toBe(200);
    for (const path of [
      "/../secret.txt",
      "/%2e%2e/secret.txt",
      "//secret.txt",
      "/secret.txt",
      tile("private"),
      tile("shown/../private"),
      tile("__proto__"),
    ]) {
      expect([path, await ask(path)]).toEqual([path, 404]);
    }
    expect(await ask(tile("shown", "level=../../private/tiles/0&x=0&y=0"))).toBe(400);
    expect(await ask(tile("shown", "level=1&x=0&y=1"))).toBe(500);
    expect(await ask(tile("shown"), { host: "elsewhere.test" })).toBe(403);
  } finally {
    await close();
  }
  await expect(locatePyramids("nowhere")).rejects.toThrow("There is no pyramid at nowhere");
});
