import { chromium, type Page } from "playwright-core";
import { CHROMIUM_MISSING, findChromium } from "../../scripts/bootstrap/chromium.mjs";

export type Chromium = Awaited<ReturnType<typeof launchChromium>>;

function isOutside(url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return /^(http|ws)s?:$/.test(protocol) && hostname !== "127.0.0.1" && hostname !== "localhost";
}

/** Headless Chromium with software WebGL. It can reach loopback only; `blocked` lists what else pages asked for. */
export async function launchChromium({ args = [] as string[] } = {}) {
  const executablePath = await findChromium();
  if (!executablePath) throw new Error(CHROMIUM_MISSING);
  const browser = await chromium.launch({
    executablePath,
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      // Blocks below the page, so that workers, sockets and the browser's own requests are covered too.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      "--no-proxy-server",
      ...args,
    ],
  });
  const blocked: string[] = [];
  /** Exceptions that pages left uncaught. */
  const errors: string[] = [];
  return {
    browser,
    blocked,
    errors,
    /** A page in a context of its own. `page.close()` closes both. */
    async newPage(options: Parameters<typeof browser.newPage>[0] = {}): Promise<Page> {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
      const note = (target: { url(): string }) => isOutside(target.url()) && blocked.push(target.url());
      page.setDefaultTimeout(90_000);
      page.context().on("request", note);
      page.on("websocket", note).on("pageerror", (error) => {
        // Notebook 7 throws one of its own as it loads its settings.
        if (!error.stack?.split("\n")[1]?.includes("/static/notebook/")) errors.push(error.message);
      });
      return page;
    },
    close: () => browser.close(),
  };
}
