// A real Spark Connect server on loopback.
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { installSpark, run, SPARK_VERSION } from "./install.js";
import { freePort, startProcess } from "./process.js";

const LAUNCHER = fileURLToPath(new URL("LoopbackConnect.java", import.meta.url));
// These servers live for minutes, so quick compilation beats good code.
const JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Duser.timezone=UTC";
const SEDONA = {
  "spark.sql.extensions": "org.apache.sedona.sql.SedonaSqlExtensions,org.apache.sedona.viz.sql.SedonaVizExtensions",
  "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
  "spark.kryo.registrator": "org.apache.sedona.viz.core.Serde.SedonaVizKryoRegistrator",
  "spark.sql.catalogImplementation": "hive",
};

async function launcher35(folder, { home, connectJars }) {
  const [token, keys, certificate] = [randomUUID(), join(folder, "keys.p12"), join(folder, "server.pem")];
  const store = ["-keystore", keys, "-storepass", token, "-alias", "server"];
  const subject = ["-dname", "CN=localhost", "-ext", "san=dns:localhost,ip:127.0.0.1"];
  await run("keytool", ["-genkeypair", "-keyalg", "EC", ...subject, ...store]);
  await run("keytool", ["-exportcert", "-rfc", "-file", certificate, ...store]);
  const classPath = [join(home, "jars", "*"), ...connectJars].join(delimiter);
  await run("javac", ["-proc:none", "-cp", classPath, "-d", join(folder, "classes"), LAUNCHER]);
  await run("jar", ["cf", "launcher.jar", "-C", "classes", "."], { cwd: folder });
  const args = ["--class", "LoopbackConnect", "launcher.jar", join(folder, "checkpoints"), keys, token];
  return { args, ready: /READY (\d+) (\d+)\s/, token, certificate };
}

async function stock40(folder) {
  const port = await freePort();
  const args = [
    ...["--conf", "spark.connect.grpc.binding.address=127.0.0.1", "--conf", `spark.connect.grpc.binding.port=${port}`],
    ...["--conf", `spark.checkpoint.dir=${join(folder, "checkpoints")}`],
    ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"],
  ];
  return { args, ready: /Spark Connect server started/, port };
}

/** By default it has Sedona, a Hive metastore and two executor processes. */
export async function startSpark({ master = "local-cluster[2,1,1024]", sedona = true } = {}) {
  const spark = await installSpark();
  const folder = mkdtempSync(join(tmpdir(), "redrock-spark-"));
  const launcher = await (SPARK_VERSION === "3.5" ? launcher35 : stock40)(folder, spark);
  const quiet = { DO_NOT_TRACK: "true", SCARF_NO_ANALYTICS: "true", AWS_EC2_METADATA_DISABLED: "true" };
  const settings = {
    ...(sedona && SEDONA),
    ...Object.fromEntries(Object.entries(quiet).map(([name, value]) => [`spark.executorEnv.${name}`, value])),
    "spark.jars": [...(sedona ? spark.sedonaJars : []), ...spark.connectJars].join(","),
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "2g",
    "spark.driver.extraJavaOptions": JVM,
    "spark.executor.extraJavaOptions": JVM,
    "spark.ui.enabled": "false",
    "spark.local.dir": join(folder, "scratch"),
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.warehouse.dir": join(folder, "warehouse"),
  };
  const env = {
    ...process.env,
    ...quiet,
    SPARK_HOME: spark.home,
    SPARK_SCALA_VERSION: spark.scala,
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "localhost",
  };
  const options = Object.entries(settings).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
  const args = ["--master", master, ...options, ...launcher.args];
  const server = await startProcess(
    join(spark.home, "bin", "spark-submit"),
    args,
    { cwd: folder, env },
    launcher.ready,
  );
  const port = launcher.port ?? Number(server.match[1]);
  return {
    port,
    url: `sc://127.0.0.1:${port}`,
    /** The port that asks for TLS and a token. Spark 3.5 only. */
    guarded: launcher.token && {
      port: Number(server.match[2]),
      token: launcher.token,
      certificate: launcher.certificate,
    },
    folder,
    log: server.log,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
