// Builds dist/. With arguments, runs only the steps they name: `npm run build -- code types`.
import { buildBrowserAssets } from "./build/browser.js";
import { buildCode } from "./build/code.js";
import { buildFunctionReference, buildFunctionTypes } from "./build/functions.js";
import { buildKeplerAssets } from "./build/kepler.js";
import { buildTileViewer } from "./build/tile-viewer.js";
import { buildTypes } from "./build/types.js";

const steps: Record<string, () => Promise<void>> = {
  code: buildCode,
  functions: buildFunctionTypes,
  browser: buildBrowserAssets,
  kepler: buildKeplerAssets,
  "tile-viewer": buildTileViewer,
  types: buildTypes,
};

/** These rewrite files under version control, so they run only when named. */
const onRequest: typeof steps = { reference: buildFunctionReference };

const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : Object.keys(steps)) {
  const step = steps[name] ?? onRequest[name];
  if (!step)
    throw new Error(
      `Unknown build step "${name}". The steps are: ${Object.keys({ ...steps, ...onRequest }).join(", ")}.`,
    );
  await step();
}
