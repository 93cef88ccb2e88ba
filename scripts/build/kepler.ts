// Builds dist/assets/kepler.js.gz around kepler.gl's own prebuilt bundle. The package is no dependency, since installing
// it brings 1,300 others and a deck.gl that clashes with ours.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { cacheFolder } from "../../core/cache-folder.js";
import { basemapTopology } from "./basemap.js";
import { bundleView } from "./browser.js";

const VERSION = "3.2.6";
const INTEGRITY = "sha512-IUaxkVjfC36yFMjK3GfBJS6Ro48eL9/Q+Sc10NqYhpKPPju4R85DCmGhSmyZFMb1MKU3M/2oj4cT55wwl1eIdg==";
const TARBALL = `kepler.gl-${VERSION}.tgz`;
const ASSET = "kepler.js";
const TAR_BLOCK = 512;

function download(folder: string): void {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, "download-"));
  try {
    console.log(`Fetching kepler.gl ${VERSION}, once.`);
    // When this runs inside npm pack, the flags of that call reach this one through the environment.
    execSync(`npm pack kepler.gl@${VERSION} --silent --pack-destination . --dry-run=false`, {
      cwd: staging,
      stdio: ["ignore", "ignore", "inherit"],
    });
    renameSync(join(staging, TARBALL), join(folder, TARBALL));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function checkedTarball(): Buffer {
  const folder = cacheFolder("kepler");
  const path = join(folder, TARBALL);
  if (!existsSync(path)) download(folder);
  const bytes = readFileSync(path);
  if (`sha512-${createHash("sha512").update(bytes).digest("base64")}` === INTEGRITY) return bytes;
  throw new Error(
    `${path} does not have the hash that kepler.gl ${VERSION} was published with. Delete it and build again.`,
  );
}

function textIn(tar: Buffer, name: string): string {
  for (let at = 0; at < tar.length && tar[at] !== 0; ) {
    const size = Number.parseInt(tar.toString("latin1", at + 124, at + 136), 8);
    const start = at + TAR_BLOCK;
    if (tar.toString("utf8", at, at + 100).split("\0")[0] === `package/${name}`)
      return tar.toString("utf8", start, start + size);
    at = start + Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  throw new Error(`${TARBALL} holds no ${name}.`);
}

export async function buildKeplerAssets(): Promise<void> {
  const tar = gunzipSync(checkedTarball());
  // Two versions of deck.gl or luma.gl that find each other through these globals refuse to load.
  const library = textIn(tar, "umd/keplergl.min.js").replace(/globalThis\.(deck|luma)\b/g, "globalThis.__kepler_$1");
  await bundleView("widgets/browser/kepler/view.ts", ASSET, {
    banner: { js: `function loadKepler(module,exports,require,define){${library}\n}` },
    define: {
      "process.env.NODE_ENV": '"production"',
      BASEMAP_TOPOLOGY: JSON.stringify(JSON.stringify(basemapTopology())),
    },
  });
  const bundled = library.slice(
    library.lastIndexOf("\n/*! Bundled license information:"),
    library.lastIndexOf("*/") + 2,
  );
  const notices = [
    `kepler.gl ${VERSION} (MIT)\n\n${textIn(tar, "LICENSE").trim()}`,
    `The works that kepler.gl bundles give these notices.\n${bundled}`,
    "The basemap is Natural Earth, which is in the public domain. See basemap.json.NOTICE.txt.",
  ];
  appendFileSync(
    join("dist", "assets", `${ASSET}.NOTICE.txt`),
    notices.map((text) => `\n${"-".repeat(80)}\n\n${text}\n`).join(""),
  );
}
