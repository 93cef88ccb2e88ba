// A real HDFS on loopback: one name node and one data node.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { installHdfs, run } from "./install.js";
import { freePort, startProcess } from "./process.js";

const ANY_PORT = [
  "dfs.namenode.http-address",
  "dfs.datanode.address",
  "dfs.datanode.ipc.address",
  "dfs.datanode.http.address",
];
const LOGGING = `log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.layout=org.apache.log4j.SimpleLayout
`;

function configuration(settings) {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  return `<configuration>${properties.join("")}</configuration>`;
}

export async function startHdfs() {
  const jars = await installHdfs();
  const folder = mkdtempSync(join(tmpdir(), "redrock-hdfs-"));
  const conf = join(folder, "conf");
  const url = `hdfs://127.0.0.1:${await freePort()}`;
  // The nodes exit at once without these folders.
  for (const name of ["hdfs", "datanode", "static"]) mkdirSync(join(conf, "webapps", name), { recursive: true });
  writeFileSync(join(conf, "log4j.properties"), LOGGING);
  writeFileSync(
    join(conf, "core-site.xml"),
    configuration({ "fs.defaultFS": url, "hadoop.tmp.dir": join(folder, "data") }),
  );
  writeFileSync(
    join(conf, "hdfs-site.xml"),
    configuration({
      "dfs.replication": 1,
      "dfs.datanode.hostname": "localhost",
      ...Object.fromEntries(ANY_PORT.map((name) => [name, "127.0.0.1:0"])),
    }),
  );
  const java = (node) => [
    "-Xmx256m",
    "-XX:TieredStopAtLevel=1",
    "-cp",
    [conf, join(jars, "*")].join(delimiter),
    `org.apache.hadoop.hdfs.server.${node}`,
  ];
  await run("java", [...java("namenode.NameNode"), "-format", "-force"], { cwd: folder });
  const nameNode = await startProcess("java", java("namenode.NameNode"), { cwd: folder }, /NameNode RPC up at/);
  const dataNode = await startProcess(
    "java",
    java("datanode.DataNode"),
    { cwd: folder },
    /successfully registered with NN/,
  );
  return {
    url,
    async stop() {
      await Promise.all([dataNode.stop(), nameNode.stop()]);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
