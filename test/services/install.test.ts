// Installs the package as a stranger would, from a copy of the checkout that has no packages and no build.
import { exec } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { decode } from "fast-png";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { writeNotebook } from "../support/notebook-file.js";

const SLOW = 1_200_000;
const scratch = mkdtempSync(join(tmpdir(), "redrock install ü-"));
const checkout = join(scratch, "checkout");
// What npm tells the scripts of this checkout must not reach another project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package_|lifecycle_|config_local_prefix)|NODE_PATH$)/.test(name),
  ),
);
Object.assign(env, {
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
});

async function run(command, cwd) {
  const { stdout, stderr } = await promisify(exec)(command, { cwd, env, maxBuffer: 2 ** 26 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout + stderr;
}

const CELLS = [
  'const places = sedona.sql("SELECT id, ST_Point(id * 3, 40 + id) AS geometry FROM range(5)");',
  'const deck = SedonaPyDeck.create_scatterplot_map(places); await deck.save("deck.html"); await deck.save("deck.png"); deck;',
  'const kepler = SedonaKepler.create_map(places); await kepler.save("kepler.html"); await kepler.save("kepler.png"); kepler;',
  'console.log("drawn", (await deck.describe()).layers[0].drawn, (await kepler.describe()).layers[0].drawn);',
];

const SCRIPT = `
import { col, type DataFrame, functions, type Geometry, plot, SedonaContext } from "redrock";

const sedona = SedonaContext.create();
const places: DataFrame = sedona.range(3).select(functions.ST_Point(col("id"), col("id")).alias("geometry"));
const rows = await places.collect<{ geometry: Geometry }>();
console.log(rows.map(({ geometry }) => geometry.toText()).join("; "), (await places.toArrow()).numRows);
// @ts-expect-error The options are typed.
const wrong = () => plot(places, { layer: "pie" });
await sedona.stop();
`;

beforeAll(async () => {
  const files = (await run("git ls-files -z --cached --others --exclude-standard", ".")).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(checkout, file));
  await run("git init -q && git add -A", checkout);
  await run("git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -q -m copy", checkout);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function packedFile() {
  await run("npm pack", checkout);
  return join(
    checkout,
    readdirSync(checkout).find((name) => name.endsWith(".tgz")),
  );
}

describe.each([
  ["a packed file", packedFile],
  ["a git URL", async () => `git+${pathToFileURL(checkout)}`],
])("installed from %s", { timeout: SLOW }, (name, source) => {
  const project = join(scratch, name);
  const installed = join(project, "node_modules", "redrock");

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    await run(`npm install "${await source()}"`, project);
  }, SLOW);

  test("a notebook draws and exports a deck.gl map and a Kepler map", async () => {
    writeNotebook(join(project, "maps.ipynb"), CELLS);
    expect(await run("npx --no redrock run maps.ipynb -o ran.ipynb", project)).toContain("drawn 5 5");
    const { cells } = JSON.parse(readFileSync(join(project, "ran.ipynb"), "utf8"));
    expect(cells.flatMap((cell) => cell.outputs).filter((output) => output.data?.["image/png"])).toHaveLength(2);
    for (const map of ["deck", "kepler"]) {
      // A page that works offline holds its whole viewer.
      expect(statSync(join(project, `${map}.html`)).size).toBeGreaterThan(500_000);
      expect(new Set(decode(readFileSync(join(project, `${map}.png`))).data).size).toBeGreaterThan(50);
    }
  });

  test("a strict script compiles, with our declarations checked too, and runs", async () => {
    writeFileSync(join(project, "script.ts"), SCRIPT);
    await run("npx --no -- tsc --strict --module nodenext --target es2023 --types node script.ts", project);
    expect(await run("node script.js", project)).toBe("POINT (0 0); POINT (1 1); POINT (2 2) 3\n");
  });

  test("the package holds what runs, and the licences of what it bundles", () => {
    const entries = readdirSync(installed).filter((entry) => !["node_modules", "README.md"].includes(entry));
    expect(entries.sort()).toEqual(["LICENSE", "NOTICE", "dist", "package.json"]);
    const built = readdirSync(join(installed, "dist"), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    expect(
      built
        .map((entry) => entry.name)
        .filter((file) => !/\.(js|js\.gz|d\.ts|json|html|css|woff2|NOTICE\.txt)$/.test(file)),
    ).toEqual([]);

    const notice = (asset) => readFileSync(join(installed, "dist", "assets", `${asset}.NOTICE.txt`), "utf8");
    expect(notice("deck.js")).toMatch(/@deck\.gl\/core.*maplibre-gl/s);
    expect(notice("kepler.js")).toMatch(/kepler\.gl [\d.]+ \(MIT\)/);
    expect(notice("Inter")).toMatch(/Open Font License/i);
    expect(notice("basemap.json")).toContain("world-atlas");
  });
});

test(
  "a checkout that is built is not installed or built again",
  async () => {
    await run("npm run prepare", checkout);
    const builtAt = () => statSync(join(checkout, "dist", "index.js")).mtimeMs;
    const first = builtAt();
    expect(await run("npm run prepare", checkout)).not.toMatch(/Installing|Building/);
    expect(builtAt()).toBe(first);
  },
  SLOW,
);
