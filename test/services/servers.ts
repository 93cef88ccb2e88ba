// Real servers for the tests, each on loopback with its data in a temporary folder.
import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { peerPython } from "../../bench/peer-python.js";
import { freePort, startProcess } from "../support/spark/process.js";

export const HOST = "127.0.0.1";
export const PASSWORD = "s3cret/p@ss word";
const isRoot = process.getuid?.() === 0;
/** PostgreSQL refuses to run as root. */
const NOBODY = 65_534;

function aptInstall(packages: string[]) {
  const apt = (...args: string[]) => {
    const command = [...(isRoot ? [] : ["sudo", "-n"]), "apt-get", "-q", "-o", "DPkg::Lock::Timeout=300", ...args];
    execFileSync(command[0], command.slice(1), {
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
      stdio: "pipe",
    });
  };
  apt("update");
  apt("install", "-y", "--no-install-recommends", ...packages);
}

async function serve(folder: string, command: string, args: string[], options: object, ready: RegExp) {
  const { stop } = await startProcess(command, args, { cwd: folder, ...options }, ready);
  return async () => {
    await stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
}

function postgresPrograms() {
  const versions = existsSync("/usr/share/postgresql") ? readdirSync("/usr/share/postgresql") : [];
  const version = versions.find((name) => existsSync(`/usr/share/postgresql/${name}/extension/postgis.control`));
  return version && `/usr/lib/postgresql/${version}/bin`;
}

export async function startPostgis() {
  if (!postgresPrograms()) aptInstall(["postgresql", "postgresql-postgis", "postgresql-postgis-scripts"]);
  const [bin, folder, port] = [postgresPrograms()!, mkdtempSync(join(tmpdir(), "redrock-postgis-")), await freePort()];
  const user = isRoot ? { uid: NOBODY, gid: NOBODY } : {};
  if (isRoot) chownSync(folder, NOBODY, NOBODY);
  writeFileSync(join(folder, "password"), PASSWORD);
  execFileSync(
    join(bin, "initdb"),
    ["-D", "data", "-U", "tester", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C", "--no-sync"],
    { cwd: folder, ...user },
  );
  const args = [
    "-D",
    "data",
    "-h",
    HOST,
    "-p",
    String(port),
    "-k",
    "",
    "-F",
    "-c",
    "TimeZone=Asia/Tokyo",
    "-c",
    "dynamic_shared_memory_type=mmap",
  ];
  return { port, stop: await serve(folder, join(bin, "postgres"), args, user, /ready to accept connections/) };
}

export async function startMariaDb() {
  if (!existsSync("/usr/sbin/mariadbd")) aptInstall(["mariadb-server-core", "mariadb-client-core"]);
  const [folder, port] = [mkdtempSync(join(tmpdir(), "redrock-mariadb-")), await freePort()];
  const common = [
    "--no-defaults",
    `--datadir=${join(folder, "data")}`,
    "--innodb-log-file-size=8M",
    ...(isRoot ? ["--user=root"] : []),
  ];
  execFileSync("mariadb-install-db", [...common, "--skip-test-db", "--skip-name-resolve"], { stdio: "pipe" });
  writeFileSync(
    join(folder, "init.sql"),
    `CREATE DATABASE gis;\nGRANT ALL ON gis.* TO tester@'${HOST}' IDENTIFIED BY '${PASSWORD}';\n`,
  );
  const args = [
    ...common,
    `--bind-address=${HOST}`,
    `--port=${port}`,
    `--socket=${join(folder, "socket")}`,
    "--skip-name-resolve",
    `--init-file=${join(folder, "init.sql")}`,
  ];
  return { port, stop: await serve(folder, "/usr/sbin/mariadbd", args, {}, /ready for connections/) };
}

export async function startS3() {
  const python = peerPython("moto", ["moto[s3]==5.2.5", "flask==3.1.3", "flask-cors==6.0.5"]);
  const [folder, port] = [mkdtempSync(join(tmpdir(), "redrock-s3-")), await freePort()];
  const args = ["-m", "moto.server", "-H", HOST, "-p", String(port)];
  return { endpoint: `http://${HOST}:${port}`, stop: await serve(folder, python, args, {}, /Running on/) };
}
