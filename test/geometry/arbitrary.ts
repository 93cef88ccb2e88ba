import fc from "fast-check";

const listOf = (item, minLength = 1) =>
  fc.array(item, { minLength, maxLength: 4 }).map((items) => `(${items.join(", ")})`);
const orEmpty = (body) => fc.oneof({ arbitrary: body, weight: 8 }, { arbitrary: fc.constant("EMPTY"), weight: 1 });

/** WKT of every type, with empty parts and nested collections. `tag` is "", "Z", "M" or "ZM". */
export function wktOf(tag: string, number = fc.integer({ min: -40, max: 40 }).map((n) => n / 4)) {
  const vertex = fc.array(number, { minLength: 2 + tag.length, maxLength: 2 + tag.length }).map((all) => all.join(" "));
  const ring = fc.array(vertex, { minLength: 3, maxLength: 5 }).map((all) => `(${[...all, all[0]].join(", ")})`);
  const bodies = { POINT: vertex.map((one) => `(${one})`), LINESTRING: listOf(vertex, 2), POLYGON: listOf(ring) };
  const tagged = (type, body) => orEmpty(body).map((text) => `${type} ${tag && `${tag} `}${text}`);
  const simple = fc.oneof(
    ...Object.entries(bodies).flatMap(([type, body]) => [
      tagged(type, body),
      tagged(`MULTI${type}`, listOf(orEmpty(body))),
    ]),
  );
  const inner = fc.oneof(simple, tagged("GEOMETRYCOLLECTION", listOf(simple)));
  return fc.oneof(
    { arbitrary: simple, weight: 5 },
    { arbitrary: tagged("GEOMETRYCOLLECTION", listOf(inner)), weight: 1 },
  );
}

export const anyWkt = fc.oneof(wktOf(""), wktOf(""), wktOf("Z"), wktOf("M"), wktOf("ZM"));

/** Text with a few characters replaced, added or removed. */
export const mutated = (text) =>
  fc
    .tuple(
      text,
      fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", " ", ",", "(", ")", "-", ".", "7", " 7", "e", "Z")), {
        minLength: 1,
        maxLength: 3,
      }),
    )
    .map(([start, edits]) =>
      edits.reduce(
        (now, [at, removed, added]) => now.slice(0, at % now.length) + added + now.slice((at % now.length) + removed),
        start,
      ),
    );
