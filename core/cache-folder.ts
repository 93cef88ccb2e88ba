import { homedir } from "node:os";
import { join } from "node:path";

/** Where downloads and private environments are kept between runs. `REDROCK_CACHE` moves it. */
export function cacheFolder(...parts: string[]): string {
  const { REDROCK_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (REDROCK_CACHE) return join(REDROCK_CACHE, ...parts);
  if (process.platform === "win32")
    return join(LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "redrock", ...parts);
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "redrock", ...parts);
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "redrock", ...parts);
}
