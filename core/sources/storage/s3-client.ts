import { AwsV4Signer } from "aws4fetch";
import { SaxesParser } from "saxes";
import { SourceError } from "../errors.js";
import { send } from "./http.js";
import type { S3Settings } from "./s3-settings.js";

interface S3Call {
  readonly method: string;
  readonly key: string;
  readonly query?: Record<string, string>;
  readonly body?: Uint8Array | string;
}

const encode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);

/** The text of every element, by its path beneath the root, such as `Contents/Key`. */
export function xmlValues(xml: string): (path: string) => string[] {
  const values = new Map<string, string[]>();
  const open: string[] = [];
  let text = "";
  const parser = new SaxesParser();
  parser.on("opentag", ({ name }) => {
    open.push(name);
    text = "";
  });
  parser.on("text", (more) => {
    text += more;
  });
  parser.on("closetag", () => {
    const path = open.slice(1).join("/");
    if (!values.get(path)?.push(text)) values.set(path, [text]);
    open.pop();
  });
  parser.write(xml).close();
  return (path) => values.get(path) ?? [];
}

/** Signed requests to one bucket. It asks no service but the endpoint, and so never instance metadata. */
export class S3Client {
  constructor(
    readonly bucket: string,
    readonly settings: S3Settings,
    readonly signal: AbortSignal,
  ) {}

  /** Gives the response if it succeeded or was a 404 to HEAD. */
  async call({ method, key, query = {}, body }: S3Call): Promise<Response> {
    const { endpoint, pathStyle, region, keys } = this.settings;
    const base = pathStyle
      ? `${endpoint.origin}/${this.bucket}`
      : `${endpoint.protocol}//${this.bucket}.${endpoint.host}`;
    const search = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
    const url = `${base}/${key.split("/").map(encode).join("/")}${search.length ? "?" : ""}${search.join("&")}`;
    const make = async (): Promise<Request> => {
      const signed = keys && (await new AwsV4Signer({ url, method, service: "s3", region, ...keys }).sign());
      return new Request(url, { method, headers: signed?.headers, body: body as BodyInit, redirect: "manual" });
    };
    const response = await send(url, make, this.signal);
    if (response.ok || (method === "HEAD" && response.status === 404)) return response;
    throw await this.#failure(key, response);
  }

  async #failure(key: string, response: Response): Promise<SourceError> {
    // Only the code is quoted: the rest of the answer may repeat the access key.
    const code = /<Code>(\w+)<\/Code>/.exec(await response.text())?.[1] ?? response.statusText;
    const home = response.headers.get("x-amz-bucket-region");
    let fix = "";
    if (home && home !== this.settings.region) fix = ` Set spark.hadoop.fs.s3a.endpoint.region to ${home}.`;
    else if (response.status === 403) fix = " Check spark.hadoop.fs.s3a.access.key and secret.key.";
    return new SourceError(`S3 refused s3://${this.bucket}/${key}: ${response.status} ${code}.${fix}`);
  }
}
