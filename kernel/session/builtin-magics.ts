import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Magic, Magics } from "./magic.js";
import { runCommand } from "./shell.js";

function duration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${Number(milliseconds.toPrecision(3))} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

const time: Magic = {
  async run({ runAsCode }) {
    const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
    const result = await runAsCode();
    const { user, system } = process.cpuUsage(cpuBefore);
    console.log(`Wall time: ${duration(performance.now() - started)}, CPU time: ${duration((user + system) / 1000)}`);
    return result;
  },
};

function isInProject(folder: string): boolean {
  return existsSync(join(folder, "package.json")) || (dirname(folder) !== folder && isInProject(dirname(folder)));
}

const npm: Magic = {
  async run(call) {
    // Without a project, npm would install into any folder above that happens to hold a node_modules.
    if (/^(install|i|add)\b/.test(call.args) && !isInProject(call.folder)) {
      writeFileSync(join(call.folder, "package.json"), '{\n  "private": true\n}\n');
    }
    await runCommand(`npm --no-fund --no-audit --no-update-notifier ${call.args}`, call);
    return [];
  },
};

const command: Magic = {
  async run(call) {
    await runCommand(call.args, call);
    return [];
  },
};

export const BUILTIN_MAGICS: Magics = { "%time": time, "%%time": time, "%npm": npm, "!": command };
