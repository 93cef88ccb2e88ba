import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { KernelClient } from "../support/jupyter-client.js";

test("the library runs in stock tslab, with maps as HTML", async () => {
  const folder = mkdtempSync(join(tmpdir(), "redrock-tslab-"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), join(folder, "node_modules", "redrock"), "junction");
  const args = [createRequire(import.meta.url).resolve("tslab/bin/tslab"), "kernel", "--config-path"];
  const tslab = await KernelClient.start({ args, folder });
  onTestFinished(async () => {
    await tslab.stop();
    rmSync(folder, { recursive: true });
  });

  await tslab.value(`import { plot, SedonaContext } from "redrock";
const sedona = SedonaContext.create();
const places = sedona.sql("SELECT ST_Point(id, 2) AS place FROM range(3)");`);
  expect((await tslab.execute("await places.show()")).stdout).toContain("|POINT (2 2)|");
  for (const code of ["await plot(places).show()", "plot(places)"]) {
    const shown = tslab.next(({ type }) => type === "display_data");
    await tslab.value(code);
    expect((await shown).content.data["text/html"]).toMatch(/data:image\/png.*<iframe/s);
  }
  expect((await tslab.execute("places.nope()")).stderr).toContain("Property 'nope' does not exist on type 'DataFrame'");
});
