import type { Locator, Page } from "playwright-core";

const PANEL = "window.jupyterapp?.shell.currentWidget";

/** A notebook that is open in a page. Cells count from 0, Markdown included. */
export class NotebookPage {
  constructor(
    readonly page: Page,
    private readonly url: string,
  ) {}

  cell(index: number): Locator {
    return this.page.locator(`.jp-Notebook .jp-Cell[data-windowed-list-index="${index}"]`);
  }

  output(index: number): Locator {
    return this.cell(index).locator(".jp-OutputArea");
  }

  /** Scrolls to a cell, which may not be in the page until then. */
  async reveal(index: number): Promise<void> {
    await this.page.evaluate(`${PANEL}.content.scrollToItem(${index}).then(() => {})`);
  }

  /** Runs one cell to its end. Leave it unawaited to act while the cell runs. */
  async run(index: number): Promise<void> {
    // In one step, since a change of focus in between would choose another cell.
    await this.page.evaluate(`${PANEL}.content.deselectAll();
      (${PANEL}).content.activeCellIndex = ${index};
      window.jupyterapp.commands.execute("notebook:run-cell").then(() => {})`);
  }

  /** Runs every cell, and throws if one fails. */
  async runAll(): Promise<void> {
    await this.command("notebook:run-all-cells");
    const outputs = (await this.outputs()).flat();
    const failed = outputs.find((output) => output.output_type === "error");
    if (failed) throw new Error(`A cell failed:\n${failed.traceback.join("\n")}`);
  }

  /** Each cell's outputs, as they would be saved. */
  outputs() {
    // biome-ignore lint/suspicious/noExplicitAny: outputs are JSON of many shapes
    return this.page.evaluate<Record<string, any>[][]>(
      `${PANEL}.model.toJSON().cells.map((cell) => cell.outputs ?? [])`,
    );
  }

  async save(): Promise<void> {
    await this.page.evaluate(`${PANEL}.context.save()`);
  }

  interrupt(): Promise<void> {
    return this.command("notebook:interrupt-kernel");
  }

  async restart(): Promise<void> {
    await this.page.evaluate(`${PANEL}.sessionContext.restartKernel()`);
    await this.#kernelReady();
  }

  /** Shuts the kernel down. `reload` then opens the notebook with a new one. */
  async shutDown(): Promise<void> {
    await this.page.evaluate(`${PANEL}.sessionContext.shutdown()`);
  }

  /** Loads the page afresh. Unsaved outputs are lost; a running kernel is kept. */
  async reload(): Promise<void> {
    await this.page.goto(this.url);
    await this.#kernelReady();
  }

  /** Runs one of JupyterLab's commands. */
  async command(id: string): Promise<void> {
    await this.page.evaluate(`window.jupyterapp.commands.execute(${JSON.stringify(id)}).then(() => {})`);
  }

  async #kernelReady(): Promise<void> {
    const kernel = `${PANEL}?.sessionContext?.session?.kernel`;
    await this.page.waitForFunction(`${kernel}?.connectionStatus === "connected" && ${PANEL}.isRevealed`, null, {
      polling: 250,
    });
    await this.page.evaluate(`Promise.all([window.jupyterapp.restored, ${kernel}.info]).then(() => {})`);
    await this.page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
  }
}
