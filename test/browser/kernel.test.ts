import { execFile } from "node:child_process";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Chromium, launchChromium } from "../support/chromium.js";
import { type Jupyter, startJupyter } from "../support/jupyter.js";
import { REDROCK } from "../support/jupyter-client.js";
import { LIVE } from "../support/live-map.js";

let chromium: Chromium;
let jupyter: Jupyter;
beforeAll(async () => {
  [chromium, jupyter] = await Promise.all([launchChromium(), startJupyter()]);
});
afterAll(async () => {
  await chromium?.close();
  await jupyter?.stop();
});

const SLOW = { timeout: 400_000 };
const COUNTER = `export default { render({ model, el }) {
  const button = el.appendChild(document.createElement("button"));
  const draw = () => { button.textContent = "count " + model.get("count") + " of " + model.get("limit").getUint8(0); };
  button.onclick = () => { model.set("count", model.get("count") + 1); model.save_changes(); };
  model.on("change:count", draw);
  draw();
} }`;

test("controls and a widget of one's own work both ways in JupyterLab, and survive a reload", SLOW, async () => {
  jupyter.write("widgets.ipynb", [
    `const size = widgets.slider({ description: "Size", max: 10, value: 3 });
const kind = widgets.dropdown({ description: "Kind", options: ["a", "b"] });
const on = widgets.checkbox({ description: "On" });
const own = widgets.custom({ state: { count: 0, limit: new Uint8Array([9]) }, esm: ${JSON.stringify(COUNTER)} });
for (const widget of [size, kind, on, own]) display(widget);`,
    "[size.value, kind.value, on.value, own.get('count')]",
    "size.value = 7; own.set({ count: 5 })",
  ]);
  const page = await chromium.newPage();
  const notebook = await jupyter.open(page, "widgets.ipynb");
  await notebook.run(0);
  const controls = notebook.output(0);
  await controls.locator(".noUi-handle").press("ArrowRight");
  await controls.locator("select").selectOption("b");
  await controls.getByRole("checkbox").check();
  await controls.getByText("count 0 of 9").click();
  await notebook.run(1);
  expect((await notebook.outputs())[1][0].data["text/plain"]).toBe("[ 4, 'b', true, 1 ]");

  await notebook.run(2);
  await controls.getByText("count 5 of 9").waitFor();
  await notebook.save();
  await notebook.reload();
  await controls.getByText("count 5 of 9").waitFor();
  expect(await controls.locator(".widget-readout").textContent()).toBe("7");
  expect(chromium.blocked).toEqual([]);
  await page.close();
});

test("Notebook 7 runs queries, asks for input, interrupts and restarts", SLOW, async () => {
  jupyter.write("plain.ipynb", [
    "%%sql places\nSELECT id, ST_Point(id, 2) AS place FROM range(3)",
    "const who = await input('Who? ')",
    "console.log('spinning'); while (true) {}",
    "[who, await places.count()]",
  ]);
  const page = await chromium.newPage();
  const notebook = await jupyter.open(page, "plain.ipynb", "notebook");
  await notebook.run(0);
  await notebook.output(0).locator("table").getByText("POINT (2 2)").waitFor();

  const asking = notebook.run(1);
  await notebook.output(1).locator("input").fill("Ada");
  await notebook.output(1).locator("input").press("Enter");
  await asking;

  const spinning = notebook.run(2);
  await notebook.output(2).getByText("spinning").waitFor();
  await notebook.interrupt();
  await spinning;
  await notebook.run(3);
  expect((await notebook.outputs())[3][0].data["text/plain"]).toBe("[ 'Ada', 3 ]");

  await notebook.restart();
  await notebook.run(3);
  expect((await notebook.outputs())[3][0].evalue).toContain("Cannot find name 'who'");
  await page.close();
});

test("the page that `redrock run` writes shows tables and live maps, offline", SLOW, async () => {
  const notebook = jupyter.write("page.ipynb", [
    { markdown: "# Places\nThree of them, in a `frame`." },
    "%%sql places\nSELECT id, ST_Point(id * 9, 45) AS place FROM range(3)",
    'console.log("Drawing"); plot(places) // the map',
  ]);
  await promisify(execFile)(process.execPath, [REDROCK, "run", notebook, "-o", `${notebook}.html`]);
  const page = await chromium.newPage();
  await page.goto(pathToFileURL(`${notebook}.html`).href);
  await page.frameLocator("iframe").locator(LIVE).waitFor({ timeout: SLOW.timeout });
  expect(await page.locator("td").last().textContent()).toBe("POINT (18 45)");
  expect(chromium.blocked).toEqual([]);
  await page.close();
});
