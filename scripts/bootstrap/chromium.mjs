// Finds the Chromium that the browser tests drive, and installs one where it may.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ROOT } from "./checkout.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const APPLICATIONS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  join(process.env.PROGRAMFILES ?? "", "Google", "Chrome", "Application", "chrome.exe"),
  join(process.env["PROGRAMFILES(X86)"] ?? "", "Microsoft", "Edge", "Application", "msedge.exe"),
];

export const CHROMIUM_MISSING =
  "The browser tests need Chromium. Run `npx playwright-core install --with-deps chromium`, " +
  "or `sudo apt-get install chromium` on Debian, or set REDROCK_CHROMIUM to the path of Chrome.";

export async function findChromium() {
  if (process.env.REDROCK_CHROMIUM) return process.env.REDROCK_CHROMIUM;
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  // Ubuntu's package is a script that only tells the user to install a snap.
  const works = (path) =>
    existsSync(path) && (process.platform !== "linux" || spawnSync(path, ["--version"]).status === 0);
  const found = [...onPath, ...APPLICATIONS].find(works);
  return found ?? [(await import("playwright-core")).chromium.executablePath()].find(works);
}

function succeeds(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { stdio: ["ignore", "inherit", "inherit"], env }).status === 0;
}

export async function ensureChromium() {
  if (await findChromium()) return;
  console.error("Installing Chromium for the browser tests…");
  const isRoot = process.getuid?.() === 0;
  const mayInstall = isRoot || spawnSync("sudo", ["-n", "true"]).status === 0;
  const apt = (...args) => succeeds(...(isRoot ? [] : ["sudo", "-n"]), "apt-get", "-qq", "-y", ...args);
  if (mayInstall && apt("update") && apt("install", "chromium") && (await findChromium())) return;
  const playwright = join(ROOT, "node_modules", "playwright-core", "cli.js");
  succeeds(process.execPath, playwright, "install", ...(mayInstall ? ["--with-deps"] : []), "chromium");
  if (!(await findChromium())) throw new Error(CHROMIUM_MISSING);
}
