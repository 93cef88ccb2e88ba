// Turns failed calls into messages that name the cause, without Java's stack or any secret.
import { type ServiceError, status } from "@grpc/grpc-js";
import type { Address } from "./address.js";

export class ClusterError extends Error {
  override readonly name = "ClusterError";
}

const LONGEST_MESSAGE = 1500;
const STACK_OR_PLAN = /\n\s+at |\n+(?:Driver|JVM) stacktrace|;\n(?:'|[A-Z])|\n== SQL/;
const LOST_TASK = /^[\s\S]*?most recent failure: Lost task [^\n]*?\(TID \d+\) \([^)]*\): /;
const JAVA_CLASS = /\b(?:[a-z]\w*\.)+([A-Z]\w*(?:Exception|Error))\b(: )?/g;

/** Spark's own words, with the innermost cause where it wrapped one. */
function sparkMessage(details: string): string {
  const clean = (text: string): string =>
    text
      .split(STACK_OR_PLAN)[0]!
      .replace(JAVA_CLASS, (_, name: string, colon?: string) => (colon ? "" : name))
      .replace(/; line \d+ pos \d+$/, "")
      .trim();
  const [outer, ...causes] = details
    .replace(LOST_TASK, "")
    .split(/\nCaused by: /)
    .map(clean);
  const cause = causes.at(-1);
  return (cause && !outer!.includes(cause) ? `${outer} Cause: ${cause}` : outer!).slice(0, LONGEST_MESSAGE);
}

/** Whether the connection failed, and not the request. */
export function isDropped({ code, details }: ServiceError): boolean {
  if (code === status.INTERNAL) return /RST_STREAM|INVALID_CURSOR\.DISCONNECTED|ECONNRESET|Write error/.test(details);
  return code === status.UNAVAILABLE || code === status.DEADLINE_EXCEEDED || code === status.CANCELLED;
}

function connectionAdvice(details: string, { secure }: Address): string {
  if (/certificate|altnames/i.test(details))
    return "Its TLS certificate is not trusted for this name. Add ;ca_file=PATH to the master.";
  if (secure) return "Check the host and port, and that the server speaks TLS.";
  return "Check the host and port, and add ;use_ssl=true to the master if the server needs TLS.";
}

function describe(error: ServiceError, address: Address, wasReached: boolean): string {
  const { code, details = "" } = error;
  const server = `the Spark Connect server at ${address.target}`;
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED) {
    const problem = address.headers.authorization ? "The token was refused by" : "A token is needed by";
    return `${problem} ${server} (${details}). Give a valid one, as in sc://host:port/;token=….`;
  }
  if (isDropped(error) && wasReached)
    return `Lost the connection to ${server} (${details}). The statement did not finish.`;
  if (isDropped(error)) return `Cannot reach ${server}. ${connectionAdvice(details, address)} (${details})`;
  if (code === status.UNIMPLEMENTED)
    return `${address.target} is not a Spark Connect server of Spark 3.5 or later (${details}).`;
  return sparkMessage(details) || `Spark failed without a message. See the log of ${server}.`;
}

/** The original error is left out on purpose: its metadata can repeat the token. */
export function clusterError(error: ServiceError, address: Address, wasReached: boolean): ClusterError {
  const details = address.secrets.reduce(
    (text, secret) => text.replaceAll(secret, "***"),
    error.details ?? error.message,
  );
  return new ClusterError(describe({ ...error, details }, address, wasReached));
}
