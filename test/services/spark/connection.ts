import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { SedonaContext } from "redrock";
import { expect, onTestFinished, test } from "vitest";
import { currentHost, publishHost } from "#host";
import { SPARK_VERSION } from "../../support/spark/install.js";
import { freePort } from "../../support/spark/process.js";
import { startSpark } from "../../support/spark/server.js";
import { explained } from "./placement.js";

const ENDLESS = "SELECT max(hash(id)) FROM range(1000000000000000)";
const WIDE_ROWS = "SELECT id, sha2(string(id), 256) AS filler FROM range(300000)";

function contextAt(master) {
  const sedona = SedonaContext.builder().master(master).getOrCreate();
  onTestFinished(() => sedona.stop());
  return sedona;
}

/** A relay to `port` that cuts each connection once `cutAfter` bytes have come back through it. */
async function relay(port, cutAfter = Number.POSITIVE_INFINITY) {
  const state = { cuts: 0, sockets: new Set() };
  const server = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");
    let relayed = 0;
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      state.sockets.add(from);
      from
        .on("error", () => {})
        .on("close", () => state.sockets.delete(from) && to.destroy())
        .pipe(to);
    }
    upstream.on("data", ({ length }) => {
      relayed += length;
      if (relayed < cutAfter || client.destroyed) return;
      state.cuts++;
      client.destroy();
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return Object.assign(state, { url: `sc://127.0.0.1:${server.address().port}` });
}

export function connectionTests(cluster) {
  test("Spark's errors arrive without Java's stack", async () => {
    const { message } = await cluster.sedona
      .sql("SELECT ST_GeomFromWKT(concat('POINT (', id)) FROM range(3)")
      .collect()
      .catch((error) => error);
    expect(message).toContain("ST_GeomFromWKT");
    expect(message).not.toMatch(/\n|org\.apache|Job aborted/);
  });

  test("an interrupt cancels the job on the server", async () => {
    const [host, interrupt] = [currentHost(), new AbortController()];
    publishHost({ ...host, signal: () => interrupt.signal });
    const running = cluster.sedona.sql(ENDLESS).collect();
    publishHost(host);
    await sleep(3000);
    interrupt.abort(new Error("Interrupted"));
    await expect(running).rejects.toThrow("Interrupted");
    // The endless job held both executors' only cores, so this finishes only if it was cancelled.
    expect(await cluster.sedona.range(10).count()).toBe(10);
  });

  test("a dropped stream reattaches, with no row lost or repeated", async () => {
    const link = await relay(cluster.spark.port, 7_000_000);
    const rows = await contextAt(link.url).sql(WIDE_ROWS).collect();
    expect(link.cuts).toBeGreaterThan(1);
    expect([rows.length, rows.every(({ id }, i) => id === BigInt(i))]).toEqual([300_000, true]);
  });

  test("stop() frees the server's cached rows and closes the connection", async () => {
    const link = await relay(cluster.spark.port);
    const sedona = contextAt(link.url);
    await sedona.range(77).cache().count();
    // Spark shares cached rows between sessions, so another session's plan shows whether they are still there.
    const isCached = async () => (await explained(cluster.sedona.range(77))).includes("InMemoryRelation");
    expect(await isCached()).toBe(true);
    await sedona.stop();
    expect(await isCached()).toBe(false);
    await expect.poll(() => link.sockets.size, { timeout: 20_000 }).toBe(0);
  });

  test.skipIf(SPARK_VERSION !== "3.5")("TLS and tokens work, and a token is never shown", async () => {
    const { port, token, certificate } = cluster.spark.guarded;
    const master = (parameters) => `sc://localhost:${port}/;${parameters}`;
    const trusting = `ca_file=${encodeURIComponent(certificate)}`;
    const sedona = contextAt(master(`${trusting};token=${token}`));
    expect(await sedona.range(3).count()).toBe(3);
    expect(
      sedona.conf.get("spark.master") +
        (await sedona.sql("SET").showString(100, false)) +
        inspect(sedona, { depth: 9 }),
    ).not.toContain(token);

    const refused = await contextAt(master(`${trusting};token=not-the-token`))
      .range(1)
      .count()
      .catch((error) => error);
    expect(refused.message).toContain("token was refused");
    expect(inspect(refused, { depth: 9 })).not.toContain("not-the-token");
    await expect(contextAt(master(trusting)).range(1).count()).rejects.toThrow("token is needed");
    await expect(
      contextAt(master(`token=${token}`))
        .range(1)
        .count(),
    ).rejects.toThrow("ca_file");
    await expect(contextAt(master("use_ssl=false")).range(1).count()).rejects.toThrow("use_ssl=true");
  });

  test("an unreachable server is named", async () => {
    const target = `127.0.0.1:${await freePort()}`;
    await expect(contextAt(`sc://${target}`).range(1).count()).rejects.toThrow(
      `Cannot reach the Spark Connect server at ${target}`,
    );
  });

  test("a server without Sedona is named", async () => {
    const plain = await startSpark({ master: "local[1]", sedona: false });
    onTestFinished(() => plain.stop());
    await expect(contextAt(plain.url).range(1).count()).rejects.toThrow("does not have Sedona");
  });

  // This comes last, since it ends the server.
  test("a server killed in mid-stream raises, and never just ends the rows", async () => {
    let rows = 0;
    const reading = cluster.sedona
      .sql(WIDE_ROWS.replace("300000", "3000000"))
      .foreach(() => rows++ === 0 && cluster.spark.stop());
    await expect(reading).rejects.toThrow("Lost the connection");
    expect(rows).toBeGreaterThan(0);
  });
}
