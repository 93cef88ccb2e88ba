#!/usr/bin/env node
// The `redrock` command. Each subcommand loads only what it needs, which keeps the kernel's start quick.
import { manifest } from "./installation.js";

const USAGE = `Usage: redrock COMMAND

  lab [PATH] [JUPYTER OPTION…]   Open JupyterLab, setting it up privately if needed
  install [--prefix DIR]         Register the kernel with a Jupyter that you have
  run NOTEBOOK [-o OUT]          Run a notebook without Python; OUT is .ipynb or .html
  tiles -d BASE.bd JOB.bd…       Build tile pyramids
  tiles view PYRAMID             Browse a tile pyramid
  doctor                         Check this installation, and name each fix`;

/** Resolves to the exit status, or to nothing where the process lives on. */
type Command = (args: string[]) => Promise<number | undefined>;

const COMMANDS: Record<string, Command> = {
  lab: async (args) => (await import("./lab.js")).runLab(args),
  install: async (args) => (await import("./install.js")).runInstall(args),
  run: async (args) => (await import("./run/command.js")).runNotebookCommand(args),
  tiles: async (args) => (await import("./tiles.js")).runTiles(args),
  doctor: async (args) => (await import("./doctor.js")).runDoctor(args),
  kernel: async (args) => (await import("./kernel.js")).runKernel(args),
};

async function main([name = "--help", ...args]: string[]): Promise<number | undefined> {
  const asksForHelp = (word: string | undefined): boolean => word === "--help" || word === "-h";
  if (name === "help" || asksForHelp(name) || (name !== "tiles" && asksForHelp(args[0]))) console.log(USAGE);
  else if (name === "--version" || name === "-v") console.log(manifest.version);
  else if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!(args);
  else throw new Error(`There is no command "${name}".\n\n${USAGE}`);
  return 0;
}

// A session takes over `process.stderr`, and a failure to start must still reach the terminal.
const writeError = process.stderr.write.bind(process.stderr);
main(process.argv.slice(2)).then(
  (status) => {
    process.exitCode = status;
  },
  (error: Error) => writeError(`redrock: ${error.message}\n`, () => process.exit(2)),
);
