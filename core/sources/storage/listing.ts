// Turns paths, folders and globs into files, as Spark does.
import { parse, sep } from "node:path";
import picomatch from "picomatch";
import { mapSome } from "../concurrency.js";
import { blame, SourceError, shown } from "../errors.js";
import { partitionOf } from "../partition-names.js";
import type { Context, Reading } from "../source.js";
import { InputFile, type PartitionValues } from "./input-file.js";
import { hiddenFiles } from "./journal.js";
import { localStore } from "./local.js";
import { absolutePath, schemeOf } from "./paths.js";
import type { Entry, Store } from "./store.js";
import { storeFor } from "./stores.js";
import { recover } from "./swap.js";

const GLOB = /[*?[{]/;
const DEEPEST_FOLDER = 32;

const isHidden = ({ name }: Entry): boolean => name.startsWith(".") || (name.startsWith("_") && !name.includes("="));
const byName = (a: Entry, b: Entry): number => (a.name < b.name ? -1 : 1);
const matcher = (glob: string): ((name: string) => boolean) =>
  picomatch(glob, { noext: true, nonegate: true, posix: true });

/** A folder's entries, without those of a write that has not committed. `hidden` gathers these on the way down. */
async function visibleEntries(store: Store, folder: string, hidden: Set<string>): Promise<Entry[]> {
  const entries = await store.list(folder);
  for (const path of await hiddenFiles(store, folder, entries)) hidden.add(path);
  return entries.filter((entry) => !isHidden(entry) && !hidden.has(entry.path)).sort(byName);
}

async function expandGlob(store: Store, pattern: string, hidden: Set<string>): Promise<Entry[]> {
  const root = store === localStore ? parse(pattern).root : /^\w+:\/\/[^/]*/.exec(pattern)![0];
  const expand = async (path: string, [step, ...rest]: string[], depth: number): Promise<Entry[]> => {
    if (step === undefined) return [await store.stat(path)].filter((entry) => entry !== undefined);
    const literal = store.join(path, step);
    if (!GLOB.test(step) || (await store.stat(literal))) return expand(literal, rest, depth);
    if (!(await store.stat(path))?.folder || depth > DEEPEST_FOLDER) return [];
    const entries = await visibleEntries(store, path, hidden);
    const anyDepth = step === "**" && rest.length > 0;
    const matches = matcher(step);
    const matching = entries.filter((entry) => matches(entry.name));
    if (rest.length === 0) return matching;
    const folders = matching.filter((entry) => entry.folder);
    const below = await mapSome(folders, (entry) => expand(entry.path, anyDepth ? [step, ...rest] : rest, depth + 1));
    return [...(anyDepth ? await expand(path, rest, depth) : []), ...below.flat()];
  };
  const steps = pattern.slice(root.length).split(store === localStore ? sep : "/");
  return expand(root, steps.filter(Boolean), 0);
}

async function find(store: Store, path: string, hidden: Set<string>): Promise<Entry[]> {
  let found = await store.stat(path);
  if (!found && store === localStore) {
    recover(path);
    found = await store.stat(path);
  }
  if (found) return [found];
  const isGlob = GLOB.test(path) && !schemeOf(path)?.startsWith("http");
  const matches = isGlob ? await expandGlob(store, path, hidden) : [];
  if (matches.length > 0) return matches;
  throw new SourceError(isGlob ? `No file matches ${shown(path)}.` : `Path does not exist: ${shown(path)}`);
}

/** The partition folders between the option `basePath` and `entry`. */
function partitionBelowBase(entry: Entry, { options }: Context): PartitionValues {
  const base = options.text("basePath");
  if (base === undefined) return [];
  const prefix = absolutePath(base);
  if (!entry.path.startsWith(prefix)) throw new SourceError(`${shown(entry.path)} is not within the option basePath.`);
  const names = entry.path.slice(prefix.length).split(/[\\/]/);
  return (entry.folder ? names : names.slice(0, -1)).flatMap(partitionOf);
}

async function filesAt(path: string, context: Context, belongs: (name: string) => boolean): Promise<InputFile[]> {
  const store = await storeFor(path, context);
  const recursive = context.options.flag("recursiveFileLookup");
  const hidden = new Set<string>();
  const walk = async (entry: Entry, partition: PartitionValues, depth: number): Promise<InputFile[]> => {
    if (!entry.folder)
      return depth === 0 || belongs(entry.name) ? [new InputFile(entry, store, context, partition)] : [];
    if (depth > DEEPEST_FOLDER) throw new SourceError(`${shown(path)} nests folders more than ${DEEPEST_FOLDER} deep.`);
    context.run.signal.throwIfAborted();
    const found = await mapSome(await visibleEntries(store, entry.path, hidden), async (child) => {
      if (!child.folder || recursive) return walk(child, partition, depth + 1);
      const level = partitionOf(child.name);
      return level.length > 0 ? walk(child, [...partition, ...level], depth + 1) : [];
    });
    return found.flat();
  };
  try {
    const roots = await find(store, path, hidden);
    return (await mapSome(roots, (entry) => walk(entry, partitionBelowBase(entry, context), 0))).flat();
  } catch (error) {
    throw blame(error, path);
  }
}

/** The files that a request names. Within folders, only those whose name `belongs` count. */
export async function listFiles(
  reading: Reading,
  belongs: (name: string) => boolean = () => true,
): Promise<InputFile[]> {
  if (reading.paths.length === 0) throw new SourceError("Nothing to load: pass a path to load(…).");
  const glob = reading.options.text("pathGlobFilter");
  const matches = glob ? matcher(glob) : (): boolean => true;
  const files = await mapSome(reading.paths, (path) => filesAt(path, reading, belongs));
  return files.flat().filter((file) => matches(file.name));
}
