// Finds DuckDB's extensions, and fetches each once.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { version } from "@duckdb/node-api";
import { cacheFolder } from "../../cache-folder.js";
import { quoteText } from "./quote.js";

const PYTHONS = process.platform === "win32" ? ["py", "python"] : ["python3", "python"];

const fileName = (name: string): string => `${name}.duckdb_extension`;
const cachedFolder = (): string => cacheFolder("extensions", version(), `${process.platform}-${process.arch}`);
const wheelName = (name: string): string => `duckdb-extension-${name.replaceAll("_", "-")}==${version().slice(1)}`;

/** The extension's file, where it is already on this machine. */
export function findExtension(name: string): string | undefined {
  const folders = [process.env.REDROCK_EXTENSIONS, cachedFolder()].filter((folder) => !!folder) as string[];
  return folders.map((folder) => join(folder, fileName(name))).find((path) => existsSync(path));
}

async function downloadWheel(name: string, folder: string): Promise<Uint8Array> {
  let failure = "Python was not found";
  for (const python of PYTHONS) {
    const args = [
      "-m",
      "pip",
      "download",
      "--quiet",
      "--no-input",
      "--disable-pip-version-check",
      "--no-deps",
      "--only-binary=:all:",
    ];
    try {
      await promisify(execFile)(python, [...args, "--dest", folder, wheelName(name)]);
      return await readFile(join(folder, (await readdir(folder))[0]!));
    } catch (error) {
      const { code, stderr } = error as { code?: unknown; stderr?: string };
      if (code === "ENOENT") continue;
      failure = stderr?.trim().split("\n").at(-1) || String(error);
      break;
    }
  }
  throw new Error(failure);
}

async function fetchThroughPip(name: string): Promise<string> {
  await mkdir(cachedFolder(), { recursive: true });
  const scratch = await mkdtemp(join(cachedFolder(), "download-"));
  try {
    const { unzipSync } = await import("fflate");
    const wheel = await downloadWheel(name, scratch);
    const [bytes] = Object.values(unzipSync(wheel, { filter: (file) => file.name.endsWith(".duckdb_extension") }));
    if (!bytes) throw new Error(`${wheelName(name)} holds no extension`);
    // The rename makes the file appear whole, also to another process that is fetching it.
    await writeFile(join(scratch, fileName(name)), bytes);
    await rename(join(scratch, fileName(name)), join(cachedFolder(), fileName(name)));
    return join(cachedFolder(), fileName(name));
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Loads an extension through `run`, fetching it first if need be. DuckDB checks its signature. */
export async function loadExtension(name: string, run: (sql: string) => Promise<unknown>): Promise<void> {
  const load = (target: string): Promise<unknown> => run(`LOAD ${quoteText(target)}`);
  const found = findExtension(name);
  if (found) return void (await load(found));
  // Built into DuckDB, or left by its own INSTALL.
  if (
    await load(name).then(
      () => true,
      () => false,
    )
  )
    return;

  console.error(`Fetching DuckDB's ${name} extension. This happens once.`);
  const reasons: string[] = [];
  const note =
    (route: string) =>
    (error: Error): undefined =>
      void reasons.push(`${route}: ${error.message.split("\n")[0]}`);
  const fetched = await fetchThroughPip(name).catch(note("pip"));
  if (fetched) return void (await load(fetched));
  if (
    !process.env.REDROCK_OFFLINE &&
    (await run(`INSTALL ${quoteText(name)}`)
      .then(() => load(name))
      .catch(note("INSTALL")))
  )
    return;
  throw new Error(
    `DuckDB's ${name} extension could not be fetched (${reasons.join("; ")}). Connect to the network once, or ` +
      `put ${fileName(name)} for DuckDB ${version()} in a folder and name that folder in REDROCK_EXTENSIONS.`,
  );
}
