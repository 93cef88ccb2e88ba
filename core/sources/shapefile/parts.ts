// Finds the files that make up each shapefile, in a folder or an archive, whatever the case of their names.
import { mapSome } from "../concurrency.js";
import { archiveOf, unzip } from "../storage/archive.js";
import { InputFile } from "../storage/input-file.js";
import { extensionOf, schemeOf, stemOf } from "../storage/paths.js";
import { signatureOf } from "../storage/signature.js";
import type { Entry } from "../storage/store.js";

const COMPANIONS = ["shx", "dbf", "prj", "cpg"] as const;

export type Parts = { readonly shp: InputFile } & { readonly [extension in (typeof COMPANIONS)[number]]?: InputFile };

function partsAmong(shp: InputFile, files: readonly InputFile[]): Parts {
  const find = (extension: string): InputFile | undefined => {
    const wanted = `${stemOf(shp.name)}.${extension}`;
    return (
      files.find(({ name }) => name === wanted) ?? files.find(({ name }) => name.toLowerCase() === wanted.toLowerCase())
    );
  };
  return { ...Object.fromEntries(COMPANIONS.map((extension) => [extension, find(extension)])), shp };
}

async function neighboursOnServer({ store, entry }: InputFile): Promise<Entry[]> {
  const spell = (extension: string): string => (entry.name.endsWith(".SHP") ? extension.toUpperCase() : extension);
  const paths = COMPANIONS.map((extension) =>
    store.join(store.parent(entry.path), `${stemOf(entry.name)}.${spell(extension)}`),
  );
  return (await Promise.all(paths.map((path) => store.stat(path)))).filter((found) => found !== undefined);
}

/** `listings` saves listing a folder once for each file in it. */
export async function partsOf(shp: InputFile, listings: Map<string, Promise<Entry[]>>): Promise<Parts> {
  const folderOf = ({ path, name }: InputFile): string => path.slice(0, -name.length);
  const unpacked = archiveOf(shp);
  if (unpacked)
    return partsAmong(
      shp,
      unpacked.filter((file) => folderOf(file) === folderOf(shp)),
    );
  const { store, context } = shp;
  const folder = store.parent(shp.entry.path);
  const isWeb = schemeOf(folder)?.startsWith("http");
  if (!isWeb && !listings.has(folder)) listings.set(folder, store.list(folder));
  const entries = await (isWeb ? neighboursOnServer(shp) : listings.get(folder)!);
  const related = entries.filter(({ name }) => stemOf(name).toLowerCase() === stemOf(shp.name).toLowerCase());
  return partsAmong(
    shp,
    related.map((entry) => new InputFile(entry, store, context)),
  );
}

/** The .shp files among `files` and within their archives. A glob such as `roads.*` also matches companions. */
export async function chooseShapefiles(files: readonly InputFile[]): Promise<InputFile[]> {
  const isShp = ({ name }: InputFile): boolean => extensionOf(name) === "shp";
  const found = await mapSome(files, async (file) => {
    if (files.length > 1 && extensionOf(file.name) !== "zip") return [file].filter(isShp);
    return signatureOf(await file.head(8))?.format === "zip" ? (await unzip(file)).filter(isShp) : [file];
  });
  return found.flat();
}
