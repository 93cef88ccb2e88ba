// The rows of one block of nodes, ways and relations.
import type { Element, Group, Int64, Messages } from "./messages.js";

const MEMBER_KINDS = ["NODE", "WAY", "RELATION"];
const DEGREES_PER_UNIT = 1e-9;

function whole(value: Int64): number {
  const number = typeof value === "number" ? value : value.toNumber();
  if (Number.isSafeInteger(number)) return number;
  throw new Error("an id or coordinate is out of range.");
}

/** Values are stored as differences from the one before. */
function summed(deltas: readonly Int64[]): number[] {
  let sum = 0;
  return deltas.map((delta) => {
    sum = whole(sum + whole(delta));
    return sum;
  });
}

function entry<T>(list: readonly T[], index: number | undefined, what: string): T {
  const found = list[index ?? -1];
  if (found === undefined) throw new Error(`${what} is missing.`);
  return found;
}

export function* elementsOf(block: Messages["Block"]): Generator<unknown[]> {
  const strings = block.strings.items.map((bytes) => Buffer.from(bytes).toString());
  const text = (index: number | undefined): string => entry(strings, index, "a string");
  const tagsOf = ({ keys, values }: Element): Map<string, string> =>
    new Map(keys.map((key, i) => [text(key), text(values[i])]));
  const [lonOffset, latOffset] = [whole(block.lonOffset), whole(block.latOffset)];
  const node = (id: number, lon: number, lat: number, tags: Map<string, string>): unknown[] => {
    const location = [lonOffset + block.granularity * lon, latOffset + block.granularity * lat].map(
      (units) => DEGREES_PER_UNIT * units,
    );
    return [BigInt(id), "node", location, tags, null, null, null];
  };

  const denseNodes = function* ({ ids, lats, lons, tags }: NonNullable<Group["dense"]>): Generator<unknown[]> {
    const [xs, ys] = [summed(lons), summed(lats)];
    let at = 0;
    for (const [i, id] of summed(ids).entries()) {
      const own = new Map<string, string>();
      // Each node's keys and values alternate, and a zero ends them.
      for (; tags[at]; at += 2) own.set(text(tags[at]), text(tags[at + 1]));
      at++;
      yield node(id, entry(xs, i, "a longitude"), entry(ys, i, "a latitude"), own);
    }
  };

  for (const { nodes, dense, ways, relations } of block.groups) {
    for (const single of nodes) yield node(whole(single.id), whole(single.lon), whole(single.lat), tagsOf(single));
    if (dense) yield* denseNodes(dense);
    for (const way of ways) yield [BigInt(whole(way.id)), "way", null, tagsOf(way), summed(way.refs), null, null];
    for (const relation of relations) {
      const refs = summed(relation.refs);
      const roles = refs.map((_, i) => text(relation.roles[i]));
      const kinds = refs.map((_, i) => entry(MEMBER_KINDS, relation.kinds[i], "a member's type"));
      yield [BigInt(whole(relation.id)), "relation", null, tagsOf(relation), refs, roles, kinds];
    }
  }
}
