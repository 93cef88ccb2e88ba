// Our side of bench/maps.ts. It stands where the page would, and asks the map for what a live view asks.
import { type DataFrame, plot, SedonaContext } from "redrock";
import { currentHost, publishHost } from "../../host.js";
import { mercatorX, mercatorY } from "../../widgets/spec/camera.js";
import { pack } from "../../widgets/spec/wire.js";

const ZOOM = 9;
const [task, path, runs] = process.argv.slice(2) as [string, string, string];
let hear: (content: unknown, buffers: Uint8Array[]) => void;
let answered: (json: string, buffers: ArrayBufferView[]) => void;

publishHost({
  ...currentHost(),
  display: () => ({ update() {} }),
  openWidget: () => ({
    id: "map",
    get() {},
    set() {},
    close() {},
    onClose() {},
    onChange: () => () => {},
    send: (content, buffers = []) => answered((content as { json: string }).json, buffers),
    onMessage(listener) {
      hear = listener;
      return () => {};
    },
  }),
});

/** Gives the size of the answer in bytes. */
function ask(method: string, params?: object): Promise<number> {
  return new Promise((resolve, reject) => {
    answered = (json, buffers): void =>
      JSON.parse(json).value.error
        ? reject(new Error(json))
        : resolve(buffers.reduce((sum, buffer) => sum + buffer.byteLength, json.length));
    hear({ json: pack({ id: "1", method, params }).json }, []);
  });
}

async function timed(work: () => Promise<unknown>): Promise<{ wall: number; cpu: number }> {
  const [started, before] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(before);
  return { wall: (performance.now() - started) / 1000, cpu: (user + system) / 1e6 };
}

function tileAt({ x, y }: Record<string, unknown>): Promise<number> {
  const [column, line] = [mercatorX(Number(x)), mercatorY(Number(y))].map((share) => Math.floor(share * 2 ** ZOOM));
  return ask("tile", { kind: "tile", version: 1, layer: 0, tile: { z: ZOOM, x: column, y: line } });
}

const sedona = SedonaContext.create();
const points = (): DataFrame => sedona.read.format("parquet").load(path).selectExpr("v", "ST_Point(x, y) AS geometry");
// As for the peers, loading and compiling come before the clock starts.
await plot(points().limit(1000)).show();
const figures: Record<string, number> = {};
const best = { wall: Infinity, cpu: Infinity };
for (let run = 0; run < Number(runs); run++) {
  const { wall, cpu } = await timed(async () => {
    const map = plot(points());
    await map.show();
    figures.rows = (await map.describe()).layers[0]!.drawn;
    if (task === "send") figures["MB sent, with the bundle"] = ((await ask("asset")) + (await ask("content"))) / 1e6;
  });
  [best.wall, best.cpu] = [Math.min(best.wall, wall), Math.min(best.cpu, cpu)];
}
if (task === "send") {
  figures["CPU s"] = best.cpu;
} else {
  figures["first picture, s"] = figures["the same, with the peer's points in memory"] = best.wall;
  // Views about the file's first points lie where the points are dense.
  const [first, ...places] = await sedona.read.format("parquet").load(path).take(6);
  figures["preparing, s"] = (await timed(() => tileAt(first!))).wall;
  const times: number[] = [];
  for (const place of places) times.push((await timed(() => tileAt(place))).wall);
  figures["zoomed view, s"] = times.sort((a, b) => a - b)[2]!;
}
console.log(JSON.stringify({ ...figures, "peak MB": process.resourceUsage().maxRSS / 1024 }));
await sedona.stop();
