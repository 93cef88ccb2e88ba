import { SourceError, shown } from "../errors.js";
import type { Context } from "../source.js";
import { httpStore } from "./http.js";
import { localStore } from "./local.js";
import { schemeOf } from "./paths.js";
import type { Store, WritableStore } from "./store.js";

export async function storeFor(path: string, context: Context): Promise<Store | WritableStore> {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localStore;
  if (scheme === "http" || scheme === "https") {
    if (!URL.canParse(path)) throw new SourceError(`${shown(path)} is not a valid URL.`);
    return httpStore(context);
  }
  if (/^s3[an]?$/.test(scheme)) return (await import("./s3.js")).s3Store(path, context);
  throw new SourceError(
    `The embedded engine cannot reach ${shown(path)}: ${scheme}:// needs a cluster (see docs/cluster.md). ` +
      "It takes local paths, http(s)://, s3:// and s3a://.",
  );
}
