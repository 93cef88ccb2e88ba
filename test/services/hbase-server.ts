// A standalone HBase on loopback. Its jars come from Maven, once.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { cacheFolder } from "#core/cache-folder";

const VERSION = "2.6.4-hadoop3";
const OPENED = [
  "java.nio",
  "sun.nio.ch",
  "java.lang",
  "java.lang.reflect",
  "java.util",
  "java.util.concurrent",
  "jdk.internal.misc",
  "jdk.internal.ref",
];

const element = (name, content) => `<${name}>${content}</${name}>`;
const artifact = (groupId, artifactId, version) =>
  Object.entries({ groupId, artifactId, version })
    .map((entry) => element(...entry))
    .join("");

function installJavaAndMaven() {
  if (spawnSync("mvn", ["-v"]).status === 0) return;
  const apt = (...args) => spawnSync("apt-get", args, { stdio: "inherit" }).status === 0;
  if (process.getuid?.() === 0 && apt("update") && apt("install", "-y", "--no-install-recommends", "maven")) return;
  throw new Error("The HBase test needs Java 11 or later and Maven. Install them, as with `apt-get install maven`.");
}

function jarFolder() {
  installJavaAndMaven();
  const folder = cacheFolder(`hbase-${VERSION}`);
  if (existsSync(join(folder, "complete"))) return join(folder, "lib");
  mkdirSync(folder, { recursive: true });
  const dependencies = element(
    "dependencies",
    element("dependency", artifact("org.apache.hbase", "hbase-server", VERSION)),
  );
  writeFileSync(
    join(folder, "pom.xml"),
    element("project", element("modelVersion", "4.0.0") + artifact("test", "hbase", 1) + dependencies),
  );
  execFileSync("mvn", ["-B", "-q", "dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=lib"], {
    cwd: folder,
    stdio: "inherit",
  });
  writeFileSync(join(folder, "complete"), "");
  return join(folder, "lib");
}

export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export async function startHBase() {
  const jars = jarFolder();
  const home = mkdtempSync(join(tmpdir(), "redrock-hbase-"));
  const [master, regionServer, zookeeper] = await freePorts(3);
  const settings = {
    "hbase.tmp.dir": join(home, "data"),
    "hbase.unsafe.stream.capability.enforce": false,
    "hbase.wal.provider": "filesystem",
    "hbase.zookeeper.quorum": "127.0.0.1",
    "hbase.zookeeper.property.clientPort": zookeeper,
    "hbase.master.hostname": "localhost",
    "hbase.master.ipc.address": "127.0.0.1",
    "hbase.master.port": master,
    "hbase.master.info.port": -1,
    "hbase.unsafe.regionserver.hostname": "localhost",
    "hbase.regionserver.ipc.address": "127.0.0.1",
    "hbase.regionserver.port": regionServer,
    "hbase.regionserver.info.port": -1,
    // A busy machine must not be taken for a dead one.
    "zookeeper.session.timeout.localHBaseCluster": 300_000,
    "hbase.master.start.timeout.localHBaseCluster": 500_000,
    "hbase.master.init.timeout.localHBaseCluster": 500_000,
  };
  const site = Object.entries(settings).map(([name, value]) =>
    element("property", element("name", name) + element("value", value)),
  );
  writeFileSync(join(home, "hbase-site.xml"), element("configuration", site.join("\n")));
  const logging = [
    "rootLogger=INFO,c",
    "appender.c=org.apache.log4j.ConsoleAppender",
    "appender.c.layout=org.apache.log4j.SimpleLayout",
  ];
  writeFileSync(join(home, "log4j.properties"), logging.map((line) => `log4j.${line}\n`).join(""));
  const java = [
    ...[
      "-Xmx1g",
      "-XX:TieredStopAtLevel=1",
      "-Djava.net.preferIPv4Stack=true",
      "-Dorg.apache.hbase.thirdparty.io.netty.tryReflectionSetAccessible=true",
    ],
    ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...["-cp", [home, join(jars, "*")].join(delimiter)],
  ];
  const server = spawn("java", [...java, "org.apache.hadoop.hbase.master.HMaster", "start"], {
    cwd: home,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(server, "exit");
  process.once("exit", () => server.kill("SIGKILL"));
  let log = "";
  await new Promise((resolve, reject) => {
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        log = log.slice(-5000) + text;
        if (log.includes("Master has completed initialization")) resolve();
      });
    }
    exited.then(() => reject(new Error(`HBase did not start:\n${log}`)));
  });
  return {
    master: `127.0.0.1:${master}`,
    /** Runs a program from its Java source, with HBase's own client at hand. */
    runJava: (file, ...args) =>
      execFileSync("java", [...java, file, ...args], { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] }),
    async stop() {
      server.kill("SIGKILL");
      await exited;
      rmSync(home, { recursive: true, force: true });
    },
  };
}
