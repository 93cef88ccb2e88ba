// Real JupyterLab and Notebook 7 on loopback, started through `redrock lab`.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { builtFile } from "#cli/installation";
import { ensureJupyter, TEST_PACKAGES } from "#cli/python";
import { NotebookPage } from "./jupyter-page.js";
import { type CellSource, writeNotebook } from "./notebook-file.js";

export type Jupyter = Awaited<ReturnType<typeof startJupyter>>;

function settingsIn(home: string, anywidget: boolean) {
  const config = join(home, "config");
  mkdirSync(join(config, "labconfig"), { recursive: true });
  const disabledExtensions = { "@jupyterlab/apputils-extension:announcements": true, anywidget: !anywidget };
  writeFileSync(join(config, "labconfig", "page_config.json"), JSON.stringify({ disabledExtensions }));
  return {
    JUPYTER_CONFIG_DIR: config,
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTER_RUNTIME_DIR: join(home, "runtime"),
    JUPYTER_PREFER_ENV_PATH: "0",
  };
}

/** Serves a new temporary `folder`, into which tests write or copy notebooks and data. */
export async function startJupyter({ anywidget = true, env = {} as Record<string, string> } = {}) {
  await ensureJupyter(TEST_PACKAGES);
  const home = mkdtempSync(join(tmpdir(), "redrock-jupyter-"));
  const folder = join(home, "notebooks");
  mkdirSync(folder);
  const token = randomUUID();
  const options = [
    "--no-browser",
    "--ip=127.0.0.1",
    `--port=${20_000 + Math.floor(Math.random() * 10_000)}`,
    `--IdentityProvider.token=${token}`,
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
  ];
  const server = spawn(process.execPath, [builtFile("cli/main.js"), "lab", ...options], {
    cwd: folder,
    env: { ...process.env, ...settingsIn(home, anywidget), ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  let log = "";
  const url = await new Promise<string>((resolve, reject) => {
    server.stderr.setEncoding("utf8").on("data", (text) => {
      log += text;
      const address = /running at:.*?(http:\/\/127\.0\.0\.1:\d+)\//s.exec(log)?.[1];
      if (address) resolve(address);
    });
    exited.then(() => reject(new Error(`Jupyter did not start:\n${log}`)));
  });

  return {
    url,
    token,
    folder,
    log: () => log,
    write: (name: string, cells: CellSource[]) => writeNotebook(join(folder, name), cells),
    /** The notebook as it was last saved. */
    read: (name: string) => JSON.parse(readFileSync(join(folder, name), "utf8")),
    /** Opens a notebook of `folder` in JupyterLab or Notebook 7, and waits for its kernel. */
    async open(page: Page, name: string, app: "lab" | "notebook" = "lab"): Promise<NotebookPage> {
      const route = app === "lab" ? `lab/workspaces/${randomUUID()}/tree` : "notebooks";
      const notebook = new NotebookPage(page, `${url}/${route}/${encodeURI(name)}?token=${token}`);
      await notebook.reload();
      return notebook;
    },
    async stop(): Promise<void> {
      server.kill();
      await exited;
      rmSync(home, { recursive: true, force: true });
    },
  };
}
