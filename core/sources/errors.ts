import { shortened } from "../shortened.js";

/** A file, service or option that cannot be used. The message names the place, the cause and the fix. */
export class SourceError extends Error {
  override readonly name = "SourceError";
}

/** A URL without its user, password and query, any of which may hold a secret. Other paths are unchanged. */
export function shown(path: string): string {
  if (!/^(jdbc:)?[a-z][a-z0-9+]+:\/\//i.test(path)) return path;
  // An S3 key may hold any character, and so may a secret that was wrongly put before the bucket.
  if (/^s3[an]?:/i.test(path)) return path.replace(/\/\/[^/]*:.*@/s, "//");
  const login = URL.canParse(path.replace(/^jdbc:/i, "")) ? /\/\/[^/?#]*@/ : /\/\/.*@/s;
  return path.replace(login, "//").replace(/[?#;].*$/s, "");
}

/** `place` is where in the file the fault lies, such as "line 3". */
export function unreadable(path: string, cause: string, place?: string): SourceError {
  return new SourceError(`Cannot read ${shown(path)}${place ? `, ${place}` : ""}: ${cause}`);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** Names the file in an error that does not yet. Interrupts pass through. */
export function blame(error: unknown, path: string, place?: string): unknown {
  if (error instanceof SourceError || (error instanceof Error && /Abort|Interrupt/.test(error.name))) return error;
  return unreadable(path, messageOf(error).split("\n")[0]!, place);
}

/** A value as an error quotes it: on one line, and short. */
export function excerpt(text: string): string {
  return JSON.stringify(shortened(text));
}

/** Tells the user of a choice made on their behalf. */
export function notify(path: string, message: string): void {
  console.warn(`${shown(path)}: ${message}`);
}
