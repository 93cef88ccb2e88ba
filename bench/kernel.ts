// The kernel beside stock tslab: the same client and cells, taking turns, so that both meet the same load.
import { createRequire } from "node:module";
import { median } from "d3-array";
import { KernelClient, type KernelOptions } from "../test/support/jupyter-client.js";

const PRINT = "console.log(1)";
const STARTS = 5;
const TRIVIAL_CELLS = 60;
const CHAINED_CELLS = 500;
const TSLAB: KernelOptions = {
  args: [createRequire(import.meta.url).resolve("tslab/bin/tslab"), "kernel", "--config-path"],
};

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function timeStart(options: KernelOptions, code = "1 + 1"): Promise<{ info: number; result: number }> {
  const started = performance.now();
  const kernel = await KernelClient.launch(options);
  try {
    await kernel.reply(kernel.send("shell", "kernel_info_request"));
    const info = performance.now() - started;
    await (await kernel.ready()).value(code);
    return { info, result: performance.now() - started };
  } finally {
    await kernel.stop();
  }
}

/** Takes `count` samples of each side in turn. */
async function alternate<Side, Sample>(
  count: number,
  [ours, theirs]: [Side, Side],
  sample: (side: Side, round: number) => Promise<Sample>,
): Promise<[Sample[], Sample[]]> {
  const samples: [Sample[], Sample[]] = [[], []];
  for (let round = 0; round < count; round++) {
    samples[0].push(await sample(ours, round));
    samples[1].push(await sample(theirs, round));
  }
  return samples;
}

function report(name: string, [ours, baseline]: number[][], target: number, against = "tslab"): void {
  const [a, b] = [median(ours!)!, median(baseline!)!];
  const verdict = a / b <= target ? "meets" : "MISSES";
  console.log(
    `${name.padEnd(24)} ${a.toFixed(1).padStart(7)} ms  ${against} ${b.toFixed(1).padStart(7)} ms  ratio ${(a / b).toFixed(2)}  ${verdict} ${target}`,
  );
}

/** Prints median times, and their ratios to tslab's. */
export async function benchKernel(): Promise<void> {
  // One start each is not counted: it fills the disk's cache, and the compiler's.
  await alternate(1, [{}, TSLAB], (side) => timeStart(side));
  const starts = await alternate(STARTS, [{}, TSLAB], (side) => timeStart(side));
  report(
    "Start to kernel_info",
    starts.map((side) => side.map(({ info }) => info)),
    0.2,
  );
  report(
    "Start to first result",
    starts.map((side) => side.map(({ result }) => result)),
    0.7,
  );
  // Unlike the sum, this cell makes the checker read Node's declarations.
  const printing = await alternate(STARTS, [{}, TSLAB], async (side) => (await timeStart(side, PRINT)).result);
  report("Start to first print", printing, 0.7);

  const kernels: [KernelClient, KernelClient] = [await KernelClient.start(), await KernelClient.start(TSLAB)];
  try {
    await alternate(1, kernels, (kernel) => kernel.value(PRINT));
    const trivial = await alternate(TRIVIAL_CELLS, kernels, (kernel, n) => timed(() => kernel.value(`${n} + 1`)));
    report("Trivial cell", trivial, 1);

    const [kernel] = kernels;
    const times: number[] = [];
    await kernel.value("const value0 = { n: 0 }");
    for (let n = 1; n <= CHAINED_CELLS; n++) {
      times.push(await timed(() => kernel.value(`const value${n} = { n: value${n - 1}.n + 1 }`)));
    }
    report(`Last 50 of ${CHAINED_CELLS} cells`, [times.slice(-50), times.slice(0, 50)], 1.25, "first");
  } finally {
    await Promise.all(kernels.map((kernel) => kernel.stop()));
  }
}
