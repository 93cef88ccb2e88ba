// Our side of bench/maps.ts. It stands where the page would, and asks the map for what a live view asks.
import { type DataFrame, plot, SedonaContext } from "redrock";
import { currentHost, publishHost } from "../../host.js";
import { mercatorX, mercatorY } from "../../widgets/spec/camera.js";
import { pack } from "../../widgets/spec/wire.js";

const ZOOM = 9;
const [task, path] = process.argv.slice(2) as [string, string];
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

const tileAt = (longitude: number): Promise<number> => {
  const tile = { z: ZOOM, x: Math.floor(mercatorX(longitude) * 2 ** ZOOM), y: Math.floor(mercatorY(48) * 2 ** ZOOM) };
  return ask("tile", { kind: "tile", version: 1, layer: 0, tile });
};

const sedona = SedonaContext.create();
const points = (): DataFrame => sedona.read.format("parquet").load(path).selectExpr("v", "ST_Point(x, y) AS geometry");
// As for the peers, loading and compiling come before the clock starts.
await plot(points().limit(1000)).show();
let map = plot(points().limit(0));
await map.describe();
const first = await timed(() => {
  map = plot(points());
  return map.show();
});
const figures: Record<string, number> = { rows: (await map.describe()).layers[0]!.drawn };
if (task === "send") {
  const sending = await timed(async () => {
    figures["MB sent, with the bundle"] = ((await ask("asset")) + (await ask("content"))) / 1e6;
  });
  figures["CPU s"] = first.cpu + sending.cpu;
} else {
  figures["first picture, s"] = first.wall;
  figures["preparing, s"] = (await timed(() => tileAt(5))).wall;
  const times: number[] = [];
  for (const longitude of [8, 10, 12]) times.push((await timed(() => tileAt(longitude))).wall);
  figures["zoomed view, s"] = times.sort((a, b) => a - b)[1]!;
}
console.log(JSON.stringify({ ...figures, "peak MB": process.resourceUsage().maxRSS / 1024 }));
await sedona.stop();
