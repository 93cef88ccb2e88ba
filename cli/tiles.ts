// `redrock tiles`: Aperture's CSVBinner and its Bin Visualizer.
import { once } from "node:events";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { currentHost, type Progress, publishHost } from "../host.js";

const USAGE = `Usage: redrock tiles [-d BASE.bd]… [--master sc://HOST:PORT] JOB.bd…
       redrock tiles view PYRAMID… [--port N] [--extension avro]

Each JOB.bd makes a pyramid. Its properties override those of the BASE.bd files, of which later ones win.
PYRAMID is a pyramid's folder, a .pmtiles file, a folder that holds several, or hbase://HOST:PORT[/TABLE].`;

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const INTERRUPTED = 130;

/** One line on the terminal, redrawn in place. */
function progressBar(label: string): Progress {
  let drawnAt = 0;
  const draw = (text: string): void =>
    void process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  return {
    update(fraction = 0, detail = "") {
      if (Date.now() - drawnAt < REDRAW_MS) return;
      drawnAt = Date.now();
      const bar = "█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      draw(`${bar} ${String(Math.floor(fraction * 100)).padStart(3)}% ${label} ${detail}`);
    },
    done: () => draw(""),
  };
}

async function build(base: string[], jobs: string[], master = "local[*]"): Promise<number> {
  // Tiles pass through as short-lived buffers. Beside so small a heap, V8 would answer every few with a full collection.
  setFlagsFromString("--heap-growing-percent=1000");
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  publishHost({
    ...currentHost(),
    signal: () => interrupt.signal,
    ...(process.stderr.isTTY && { progress: progressBar }),
  });
  const [{ SedonaContext }, { CSVBinner }] = await Promise.all([
    import("../core/frame/context.js"),
    import("../core/tiles/jobs/csv-binner.js"),
  ]);
  const sedona = SedonaContext.create(SedonaContext.builder().master(master).getOrCreate());
  try {
    await new CSVBinner(sedona, ...base).runAll(jobs, (report) => console.log(String(report)));
    return 0;
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
    console.error("Interrupted. The unfinished pyramid was discarded, and the earlier one is as it was.");
    return INTERRUPTED;
  } finally {
    // Stopping is a statement like any other, and an interrupted one would not run.
    publishHost({ ...currentHost(), signal: () => new AbortController().signal });
    await sedona.stop();
  }
}

async function view(locations: string[], port = "0", extension?: string): Promise<number> {
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new Error(`--port takes a number up to 65535, not "${port}".`);
  const [{ locatePyramids }, { serveViewer }] = await Promise.all([
    import("../core/tiles/viewer/locate.js"),
    import("../core/tiles/viewer/server.js"),
  ]);
  const shelves = await Promise.all(locations.map((location) => locatePyramids(location, extension)));
  const viewer = await serveViewer(shelves.flat(), Number(port));
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  console.log(`The Bin Visualizer is at ${viewer.url}\nPress Ctrl+C to stop it.`);
  await stopped;
  await viewer.close();
  return 0;
}

export async function runTiles(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      defaults: { type: "string", short: "d", multiple: true, default: [] },
      master: { type: "string" },
      port: { type: "string" },
      extension: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  const [first, ...rest] = positionals;
  if (first === undefined) throw new Error(`Name at least one job file.\n\n${USAGE}`);
  return first === "view"
    ? view(rest.length > 0 ? rest : ["."], values.port, values.extension)
    : build(values.defaults, positionals, values.master);
}
