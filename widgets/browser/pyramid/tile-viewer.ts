// The Bin Visualizer's page.
import type { BinAnswer, LevelAnswer, StoresAnswer, TileAnswer } from "../../../core/tiles/viewer/answers.js";
import { countOf, formatNumber } from "../../spec/format.js";
import { h, styled } from "../deck/dom.js";

const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;
const field = (id: string): HTMLInputElement => byId(id);
const picture = byId<HTMLImageElement>("picture");

let stores: StoresAnswer = [];
let level: LevelAnswer | undefined;
/** One request of each kind is live, so a slow answer never overwrites a later one. */
const requests = new Map<string, AbortController>();

function address(path: string): string {
  const names = ["store", "pyramid", "level", "x", "y", ...(path === "bin" ? ["column", "row"] : [])];
  return `${path}?${new URLSearchParams(names.map((name) => [name, field(name).value || "0"]))}`;
}

async function ask<T>(path: string): Promise<T> {
  requests.get(path)?.abort();
  const { signal } = requests.set(path, new AbortController()).get(path)!;
  const response = await fetch(address(path), { signal });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function attempt(step: () => Promise<void>, shownIn = "message"): () => void {
  return () =>
    void step().catch((error: Error) => error.name === "AbortError" || byId(shownIn).replaceChildren(error.message));
}

/** Keeps the choice if it is still on offer. */
function offer(id: string, options: readonly (readonly [value: string | number, label: string])[]): void {
  const select = byId<HTMLSelectElement>(id);
  const chosen = select.value;
  select.replaceChildren(
    ...options.map(([value, label]) => new Option(label, String(value), false, String(value) === chosen)),
  );
}

function list(id: string, facts: readonly (readonly [string, string])[]): void {
  byId(id).replaceChildren(
    ...facts.filter(([, text]) => text).flatMap(([name, text]) => [h("dt", "", name), h("dd", "", text)]),
  );
}

function spans([minX, minY, maxX, maxY]: readonly number[], prefix = ""): [string, string][] {
  const span = (from = 0, to = 0): string => `${formatNumber(from, 9)} to ${formatNumber(to, 9)}`;
  return [
    [`${prefix}x`, span(minX, maxX)],
    [`${prefix}y`, span(minY, maxY)],
  ];
}

async function showBin(): Promise<void> {
  const { tilesizex, tilesizey } = level!.metadata;
  const share = (bins: number, of: number): string => `${(100 * bins) / of}%`;
  const [column, row] = [Number(field("column").value), Number(field("row").value)];
  const box = {
    left: share(column, tilesizex),
    top: share(row, tilesizey),
    width: share(1, tilesizex),
    height: share(1, tilesizey),
  };
  styled(byId("cursor"), box).hidden = picture.hidden || column >= tilesizex || row >= tilesizey;
  const bin = picture.hidden ? undefined : await ask<BinAnswer>("bin");
  byId("value").textContent = bin?.value ?? "";
  list("place", bin ? spans(bin.bounds) : []);
}

async function showTile(): Promise<void> {
  picture.hidden = true;
  const tile = await ask<TileAnswer | null>("tile");
  const { description, projection, bounds, tilesizex, tilesizey } = level!.metadata;
  field("tiles").value = `${field("x").value},${field("y").value}`;
  byId("message").textContent = tile ? "" : "This tile holds no data.";
  picture.hidden = byId("legend").hidden = !tile;
  list("facts", [
    ["Description", description],
    ["Projection", projection === "EPSG:4326" ? "Linear" : "Web Mercator"],
    ...spans(bounds, "Pyramid "),
    ...(tile ? spans(tile.bounds, "Tile ") : []),
    ["Bins", `${tilesizex} × ${tilesizey}${tile ? `, ${tile.type}` : ""}`],
    ["With data", tile ? countOf(tile.filled, "bin") : ""],
    ...Object.entries(tile?.meta ?? {}),
  ]);
  if (tile) {
    picture.src = address("tile.png");
    byId("ramp").style.background = `linear-gradient(to right, ${tile.colors})`;
    byId("low").textContent = formatNumber(tile.scale.min);
    byId("high").textContent = `${formatNumber(tile.scale.max)}, ${tile.scale.kind} scale`;
  }
  attempt(showBin, "value")();
}

/** `keepTile` stays on the chosen tile even if it is empty. */
async function showLevel(keepTile = false): Promise<void> {
  const asked = field("level").value || "0";
  level = await ask<LevelAnswer>("level");
  offer(
    "level",
    level.metadata.zoomlevels.map((number) => [number, String(number)]),
  );
  if (field("level").value !== asked && level.metadata.zoomlevels.length > 0) return showLevel();
  const tiles = level.tiles.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  offer(
    "tiles",
    tiles.map(([x, y]) => [`${x},${y}`, `x ${x}, y ${y}`]),
  );
  if (!level.complete) byId("tiles").append(Object.assign(new Option("and more"), { disabled: true }));
  for (const id of ["x", "y"]) field(id).max = String(2 ** Number(asked) - 1);
  if (!keepTile) chooseTile();
  await showTile();
}

function chooseTile(): void {
  [field("x").value = "0", field("y").value = "0"] = field("tiles").value.split(",");
}

async function showStore(): Promise<void> {
  offer(
    "pyramid",
    stores[Number(field("store").value)]!.pyramids.map((id) => [id, id]),
  );
  await showLevel();
}

/** Where the pointer is on the tile, as shares from its top left. */
function shareOf({ offsetX, offsetY }: MouseEvent): [across: number, down: number] {
  const share = (offset: number, size: number): number => Math.min(Math.max(offset / size, 0), 0.999999);
  return [share(offsetX, picture.clientWidth), share(offsetY, picture.clientHeight)];
}

picture.onpointermove = picture.onpointerdown = (event) => {
  const [across, down] = shareOf(event);
  field("column").value = String(Math.floor(across * level!.metadata.tilesizex));
  field("row").value = String(Math.floor(down * level!.metadata.tilesizey));
  attempt(showBin, "value")();
};
picture.ondblclick = (event) => {
  const current = Number(field("level").value);
  const deeper = level!.metadata.zoomlevels.find((number) => number > current);
  if (deeper === undefined) return;
  const [across, down] = shareOf(event);
  field("x").value = String(Math.floor((Number(field("x").value) + across) * 2 ** (deeper - current)));
  field("y").value = String(Math.floor((Number(field("y").value) + 0.999999 - down) * 2 ** (deeper - current)));
  field("level").value = String(deeper);
  attempt(() => showLevel(true))();
};
field("store").onchange = attempt(showStore);
field("pyramid").onchange = field("level").onchange = attempt(showLevel);
field("x").oninput = field("y").oninput = attempt(showTile);
field("column").oninput = field("row").oninput = attempt(showBin, "value");
field("tiles").onchange = attempt(() => {
  chooseTile();
  return showTile();
});

attempt(async () => {
  stores = await ask<StoresAnswer>("stores");
  offer(
    "store",
    stores.map(({ description }, i) => [i, description]),
  );
  await showStore();
})();
