// `npm run bench` runs every part. `npm run bench -- queries hulls` runs one part, and passes it the other words.
const parts: Record<string, (args: string[]) => Promise<void>> = {
  queries: async (args) => (await import("./queries.js")).benchQueries(args),
  scaling: async () => (await import("./queries.js")).benchScaling(),
  statistics: async () => (await import("./statistics.js")).benchStatistics(),
  tiles: async () => (await import("./tiles.js")).benchTiles(),
  maps: async (args) => (await import("./maps.js")).benchMaps(args),
  kernel: async () => (await import("./kernel.js")).benchKernel(),
};

const [wanted, ...args] = process.argv.slice(2);
for (const name of wanted ? [wanted] : Object.keys(parts)) {
  const part = parts[name];
  if (!part) throw new Error(`There is no benchmark "${name}". The parts are: ${Object.keys(parts).join(", ")}.`);
  await part(args);
}
