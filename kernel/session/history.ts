import type { Json } from "../protocol/message.js";

interface Entry {
  readonly line: number;
  readonly code: string;
  readonly output: string | null;
}

/** History lasts as long as the kernel, so there is one session. */
const SESSION = 1;

/** Whether `text` fits a pattern of `*` and `?`. A regular expression could take exponential time. */
function fits(text: string, pattern: string): boolean {
  let [at, step] = [0, 0];
  // On a mismatch, the last `*` takes one more character and the match goes on from there.
  let lastStar: { step: number; until: number } | undefined;
  while (at < text.length) {
    if (pattern[step] === "*") lastStar = { step: step++, until: at };
    else if (pattern[step] === "?" || pattern[step] === text[at]) [at, step] = [at + 1, step + 1];
    else if (lastStar) [at, step] = [++lastStar.until, lastStar.step + 1];
    else return false;
  }
  return /^\**$/.test(pattern.slice(step));
}

export class History {
  readonly #entries: Entry[] = [];

  add(entry: Entry): void {
    this.#entries.push(entry);
  }

  /** Answers a history_request. */
  find(request: Json): unknown[] {
    return this.#select(request).map(({ line, code, output }) => [
      SESSION,
      line,
      request.output ? [code, output] : code,
    ]);
  }

  #select({ hist_access_type: access, n, session, start, stop, pattern, unique }: Json): Entry[] {
    if (access === "range") {
      if (session && session !== SESSION) return [];
      return this.#entries.filter(({ line }) => line >= Number(start ?? 0) && (!stop || line < Number(stop)));
    }
    let found = this.#entries;
    if (access === "search") found = found.filter(({ code }) => fits(code, String(pattern ?? "*")));
    if (access === "search" && unique) {
      const latest = new Map(found.map((entry) => [entry.code, entry]));
      found = found.filter((entry) => latest.get(entry.code) === entry);
    }
    return typeof n === "number" ? found.slice(Math.max(0, found.length - n)) : found;
  }
}
