// A STAC API with one collection: the core, collections and features parts of the specification, and item search.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

const MOST_PER_PAGE = 10;
const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** Item n lies at longitude n, and was taken n days after New Year 2024. */
const ITEMS = Array.from({ length: 45 }, (_, n) => ({
  type: "Feature",
  stac_version: "1.0.0",
  id: `scene-${n}`,
  collection: "scenes",
  bbox: [n, 10, n, 10],
  geometry: { type: "Point", coordinates: [n, 10] },
  properties: {
    datetime: new Date(Date.UTC(2024, 0, 1 + n)).toISOString(),
    "eo:cloud_cover": n + 0.5,
    "proj:shape": [n, 2],
  },
  assets: { visual: { href: `scene-${n}.tif`, roles: ["data"] } },
  links: [],
}));

function matching({ bbox, datetime }: Record<string, string>) {
  const [west, south, east, north] = bbox?.split(",").map(Number) ?? [-180, -90, 180, 90];
  const ends = datetime?.split("/") ?? [".."];
  if (
    !(Math.max(-west, east) <= 180 && Math.max(-south, north) <= 90) ||
    ends.some((end) => end !== ".." && !RFC_3339.test(end))
  )
    return undefined;
  const [from, to] = [Date.parse(ends[0]) || -Infinity, Date.parse(ends.at(-1)!) || Infinity];
  return ITEMS.filter(
    ({ bbox: [x, y], properties }) =>
      x >= west &&
      x <= east &&
      y >= south &&
      y <= north &&
      Date.parse(properties.datetime) >= from &&
      Date.parse(properties.datetime) <= to,
  );
}

async function answer(request: IncomingMessage, url: URL): Promise<[status: number, body: object]> {
  const link = (rel: string, path: string, more = {}) => ({
    rel,
    href: url.origin + path,
    type: "application/json",
    ...more,
  });
  const collection = {
    type: "Collection",
    stac_version: "1.0.0",
    id: "scenes",
    links: [link("root", "/"), link("parent", "/"), link("items", "/collections/scenes/items")],
  };
  if (url.pathname === "/")
    return [
      200,
      {
        type: "Catalog",
        stac_version: "1.0.0",
        id: "test",
        links: [link("self", "/"), link("data", "/collections"), link("search", "/search")],
      },
    ];
  if (url.pathname === "/collections") return [200, { collections: [collection], links: [] }];
  if (url.pathname === "/collections/scenes") return [200, collection];
  if (url.pathname !== "/collections/scenes/items" && url.pathname !== "/search") return [404, { code: "NotFound" }];

  const search = (request.method === "POST" ? await json(request) : Object.fromEntries(url.searchParams)) as Record<
    string,
    string
  >;
  const found = matching(search);
  if (!found) return [400, { code: "InvalidParameterValue" }];
  const start = Number(search.token ?? 0);
  const end = start + Math.min(Number(search.limit ?? MOST_PER_PAGE), MOST_PER_PAGE);
  const following = { ...search, token: String(end) };
  const next =
    url.pathname === "/search"
      ? link("next", "/search", { method: "POST", body: following })
      : link("next", `${url.pathname}?${new URLSearchParams(following)}`);
  return [
    200,
    { type: "FeatureCollection", features: found.slice(start, end), links: end < found.length ? [next] : [] },
  ];
}

export async function startStacApi() {
  const api = {
    url: "",
    requests: [] as { url: URL; authorization?: string }[],
    /** Statuses to answer with, one for each coming request. Zero answers properly. */
    failures: [] as number[],
    stop: () => server.close().closeAllConnections(),
  };
  const server = createServer(async (request, response) => {
    const url = new URL(request.url!, api.url);
    api.requests.push({ url, authorization: request.headers.authorization });
    const failure = api.failures.shift();
    const [status, body] = failure ? [failure, {}] : await answer(request, url);
    response.writeHead(status, { "content-type": "application/json", "retry-after": "0" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  api.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return api;
}
