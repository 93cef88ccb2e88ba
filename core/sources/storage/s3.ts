import { open } from "node:fs/promises";
import { quoteName, quoteText } from "../../engines/duckdb/quote.js";
import { SourceError, shown } from "../errors.js";
import type { Context } from "../source.js";
import { bodyOf } from "./http.js";
import { S3Client, xmlValues } from "./s3-client.js";
import { s3Settings } from "./s3-settings.js";
import { type Entry, SMALL_REMOTE_FILE, type WritableStore } from "./store.js";

const PART_BYTES = 16 * 2 ** 20;
const MOST_PARTS = 10_000;

const keyOf = (path: string): string => path.replace(/^\w+:\/\/[^/]*\/?/, "");
const nameOf = (key: string): string => key.replace(/\/$/, "").split("/").at(-1)!;
const join = (folder: string, ...names: string[]): string => [folder.replace(/\/$/, ""), ...names].join("/");

async function* listPages(client: S3Client, folder: string, limit = 1000): AsyncGenerator<Entry[]> {
  const prefix = keyOf(join(folder, ""));
  const query: Record<string, string> = { "list-type": "2", delimiter: "/", prefix, "max-keys": String(limit) };
  for (;;) {
    const values = xmlValues(await (await client.call({ method: "GET", key: "", query })).text());
    const entry = (key: string, size?: string): Entry => ({
      name: nameOf(key),
      path: join(folder, nameOf(key)),
      folder: key.endsWith("/"),
      size: Number(size ?? 0),
    });
    const files = values("Contents/Key").flatMap((key, i) =>
      key === prefix ? [] : [entry(key, values("Contents/Size")[i])],
    );
    yield [...files, ...values("CommonPrefixes/Prefix").map((key) => entry(key))];
    const [token] = values("NextContinuationToken");
    if (!token) return;
    query["continuation-token"] = token;
  }
}

async function upload(client: S3Client, localFile: string, key: string): Promise<void> {
  const file = await open(localFile);
  try {
    const { size } = await file.stat();
    if (size <= PART_BYTES) return void (await client.call({ method: "PUT", key, body: await file.readFile() }));
    const started = await client.call({ method: "POST", key, query: { uploads: "" } });
    const query = { uploadId: xmlValues(await started.text())("UploadId")[0]! };
    try {
      const buffer = Buffer.allocUnsafe(Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS)));
      let parts = "";
      for (let part = 1, at = 0; at < size; part++) {
        const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
        const body = buffer.subarray(0, bytesRead);
        const sent = await client.call({ method: "PUT", key, query: { ...query, partNumber: String(part) }, body });
        parts += `<Part><PartNumber>${part}</PartNumber><ETag>${sent.headers.get("etag")}</ETag></Part>`;
        at += bytesRead;
      }
      const body = `<CompleteMultipartUpload>${parts}</CompleteMultipartUpload>`;
      // S3 reports a late failure in the body of a 200.
      const [code] = xmlValues(await (await client.call({ method: "POST", key, query, body })).text())("Code");
      if (code) throw new SourceError(`S3 refused s3://${client.bucket}/${key}: ${code}.`);
    } catch (error) {
      await client.call({ method: "DELETE", key, query }).catch(() => {});
      throw error;
    }
  } finally {
    await file.close();
  }
}

async function shareWithDuckDb({ bucket, settings }: S3Client, { engine }: Context): Promise<void> {
  const { endpoint, keys, region, pathStyle } = settings;
  const values = {
    SCOPE: `s3://${bucket}/`,
    ENDPOINT: endpoint.host,
    REGION: region,
    URL_STYLE: pathStyle ? "path" : "vhost",
    KEY_ID: keys?.accessKeyId ?? "",
    SECRET: keys?.secretAccessKey ?? "",
    SESSION_TOKEN: keys?.sessionToken ?? "",
  };
  const list = Object.entries(values).map(([name, value]) => `${name} ${quoteText(value)}`);
  await engine.loadExtension("httpfs");
  const name = quoteName(`s3_${Buffer.from(bucket).toString("hex")}`);
  await engine
    .run(`CREATE OR REPLACE SECRET ${name} (TYPE s3, USE_SSL ${endpoint.protocol === "https:"}, ${list})`)
    .catch(() => {
      // DuckDB's message would quote the statement, keys included.
      throw new SourceError(`DuckDB did not accept the S3 settings for the bucket ${bucket}.`);
    });
}

export function s3Store(url: string, context: Context): WritableStore {
  const bucket = /^\w+:\/\/([\w.-]+)(\/|$)/.exec(url)?.[1];
  if (!bucket) {
    throw new SourceError(`${shown(url)} does not start with a bucket's name. Keys belong in spark.hadoop.fs.s3a.*.`);
  }
  const client = new S3Client(bucket, s3Settings(bucket, context), context.run.signal);
  let shared: Promise<void> | undefined;
  return {
    async stat(path) {
      const key = keyOf(path);
      if (key && !key.endsWith("/")) {
        const { ok, headers } = await client.call({ method: "HEAD", key });
        if (ok) return { name: nameOf(key), path, folder: false, size: Number(headers.get("content-length")) };
      }
      const { value: first } = await listPages(client, path, 2).next();
      return first?.length ? { name: nameOf(key), path, folder: true } : undefined;
    },
    async list(folder) {
      const entries: Entry[] = [];
      for await (const page of listPages(client, folder)) entries.push(...page);
      return entries;
    },
    join,
    parent: (path) => path.replace(/\/[^/]*\/?$/, ""),
    open: async (path) => bodyOf(await client.call({ method: "GET", key: keyOf(path) })),
    async expose({ path, size = 0 }) {
      // DuckDB would take these characters for a glob or a query.
      if (size < SMALL_REMOTE_FILE || /[*?[]/.test(path)) return undefined;
      shared ??= shareWithDuckDb(client, context);
      await shared;
      return `s3://${bucket}/${keyOf(path)}`;
    },
    put: (localFile, path) => upload(client, localFile, keyOf(path)),
    async remove(path) {
      await client.call({ method: "DELETE", key: keyOf(path) });
    },
  };
}
