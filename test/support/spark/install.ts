// Fetches Spark from PyPI, and Sedona and HDFS from Maven Central, once.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { cacheFolder } from "#core/cache-folder";

export const run = promisify(execFile);

const GEOTOOLS = "org.datasyslab:geotools-wrapper:1.8.1-33.1";
const RELEASES = {
  "3.5": {
    pyspark: "3.5.7",
    scala: "2.12",
    sedona: ["org.apache.sedona:sedona-spark-shaded-3.5_2.12:1.8.1", GEOTOOLS],
    connect: ["org.apache.spark:spark-connect_2.12:3.5.7"],
  },
  "4.0": {
    pyspark: "4.0.1",
    scala: "2.13",
    sedona: ["org.apache.sedona:sedona-spark-shaded-4.0_2.13:1.8.0", GEOTOOLS],
    connect: [],
  },
};

/** REDROCK_SPARK=4.0 runs the tests against Spark 4. */
export const SPARK_VERSION = process.env.REDROCK_SPARK ?? "3.5";

/** Runs `install` unless an earlier run of it finished. */
async function once(marker, install) {
  if (existsSync(marker)) return;
  await install();
  writeFileSync(marker, "");
}

async function fetchJars(artifacts, folder) {
  const paths = [];
  for (const artifact of artifacts) {
    const [, name, version] = artifact.split(":");
    const path = join(folder, `${name}-${version}.jar`);
    const args = ["-q", "-B", "dependency:copy", `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`];
    await once(`${path}.done`, () => run("mvn", args, { cwd: folder }));
    paths.push(path);
  }
  return paths;
}

export async function installSpark() {
  const release = RELEASES[SPARK_VERSION];
  if (!release) throw new Error(`REDROCK_SPARK must be one of ${Object.keys(RELEASES).join(", ")}.`);
  const [python, jars] = ["python", "jars"].map((name) => cacheFolder("spark", SPARK_VERSION, name));
  mkdirSync(jars, { recursive: true });
  const pip = ["-m", "pip", "install", "-q", "--no-deps", "--upgrade", "--target", python];
  await once(`${python}.done`, () => run("python3", [...pip, `pyspark==${release.pyspark}`]));
  const home = join(python, "pyspark");
  // Without this file, Spark takes its home for a source tree when it starts executors.
  writeFileSync(join(home, "RELEASE"), "");
  return {
    home,
    scala: release.scala,
    sedonaJars: await fetchJars(release.sedona, jars),
    connectJars: await fetchJars(release.connect, jars),
  };
}

export async function installHdfs() {
  const folder = cacheFolder("spark", "hdfs");
  mkdirSync(folder, { recursive: true });
  const dependencies = ["hadoop-hdfs", "hadoop-hdfs-client", "hadoop-common"].map(
    (name) =>
      `<dependency><groupId>org.apache.hadoop</groupId><artifactId>${name}</artifactId><version>3.3.6</version></dependency>`,
  );
  await once(join(folder, "jars.done"), async () => {
    const project =
      "<modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>hdfs</artifactId><version>1</version>";
    writeFileSync(
      join(folder, "pom.xml"),
      `<project>${project}<dependencies>${dependencies.join("")}</dependencies></project>`,
    );
    const args = ["-q", "-B", "dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=jars"];
    await run("mvn", args, { cwd: folder });
  });
  return join(folder, "jars");
}
