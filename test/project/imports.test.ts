// Imports run one way, as docs/architecture.md draws them.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** Each folder may import itself and those it lists. */
const core = (...names) => names.map((name) => `core/${name}`);
const FRAME = core("geometry", "sql", "functions", "engines", "sources", "frame");
const CORE = [...FRAME, ...core("stats", "rdd", "viz", "tiles")];
const ALLOWED = {
  kernel: [],
  "core/geometry": [],
  "core/sql": FRAME.slice(0, 1),
  "core/functions": FRAME.slice(0, 2),
  "core/engines": FRAME.slice(0, 3),
  "core/sources": FRAME.slice(0, 4),
  "core/frame": FRAME.slice(0, 5),
  "core/stats": FRAME,
  "core/rdd": FRAME,
  "core/viz": [...FRAME, "core/rdd", "core/tiles"],
  "core/tiles": [...FRAME, "core/rdd"],
  widgets: CORE,
  cli: [...CORE, "widgets", "kernel", "index.ts"],
};

const files = ["cli", "core", "kernel", "widgets"]
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  )
  .filter((path) => path.endsWith(".ts"));

function importsOf(file) {
  const statements = readFileSync(file, "utf8").matchAll(
    /^(?:import|export)( type)?\s(?:[^;"]*?from )?"(\.[^"]*)";|\bimport\("(\.[^"]*)"\)/gm,
  );
  return [...statements].map(([, type, path, lazyPath]) => ({
    target: posix.join(posix.dirname(file), path ?? lazyPath).replace(/\.js$/, ".ts"),
    loadsAtOnce: !type && !lazyPath,
  }));
}

const graph = new Map(files.map((file) => [file, importsOf(file)]));
const layerOf = (path) => Object.keys(ALLOWED).find((layer) => path.startsWith(`${layer}/`)) ?? path;

test("imports run one way", () => {
  // Files directly in core/ are small utilities that any part of core or above may use.
  const isCommon = (from, to) => to === "host.ts" || (/^core\/[^/]+\.ts$/.test(to) && from !== "kernel");
  const wrong = files.flatMap((file) =>
    graph
      .get(file)
      .filter(({ target }) => {
        const [from, to] = [layerOf(file), layerOf(target)];
        return from !== to && !isCommon(from, to) && !ALLOWED[from]?.includes(to);
      })
      .map(({ target }) => `${file} -> ${target}`),
  );
  expect([...graph.values()].flat().length).toBeGreaterThan(files.length);
  expect(wrong).toEqual([]);
});

test("no file imports itself, however indirectly", () => {
  const done = new Set();
  const cycles = [];
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    if (path.includes(file) || done.has(file) || !existsSync(file)) return;
    for (const { target, loadsAtOnce } of graph.get(file) ?? []) if (loadsAtOnce) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
