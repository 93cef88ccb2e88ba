// Connection strings: sc://host:port/;name=value;…

export interface Address {
  /** `host:port`. This is all that messages show of an address. */
  readonly target: string;
  readonly secure: boolean;
  /** A PEM file of certificates to trust in place of the system's. */
  readonly caFile: string | undefined;
  readonly userId: string | undefined;
  readonly headers: Readonly<Record<string, string>>;
  /** Values that must never be shown. */
  readonly secrets: readonly string[];
}

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[\da-f:.]+]|[\w.-]+)(?::(\d{1,5}))?\/?(?:;(.*))?$/is;
const SHOWN_PARAMETERS = /^(use_ssl|user_id|ca_file)=/;

export const isClusterMaster = (master: string): boolean => /^sc:/i.test(master);

/** The master with its token, and any other header's value, hidden. */
export function publicMaster(master: string): string {
  const [location, ...parameters] = master.replace(/\/\/[^/;]*@/, "//").split(/[;?]/);
  const shown = parameters.map((text) =>
    text === "" || SHOWN_PARAMETERS.test(text) ? text : `${/^[\w.-]*=/.exec(text) ?? ""}***`,
  );
  return [location!.replace(/=.*/s, "=***"), ...shown].join(";");
}

export function parseAddress(master: string): Address {
  const refuse = (problem: string): never => {
    throw new Error(`The master "${publicMaster(master)}" ${problem}`);
  };
  const [, host, port = DEFAULT_PORT, rest = ""] = FORM.exec(master.trim()) ?? [];
  if (!host || Number(port) > 65_535) refuse("is not of the form sc://host:port/;name=value;name=value.");
  const pairs = rest
    .split(";")
    .filter(Boolean)
    .map((text): [string, string] => {
      const [, name, value] =
        /^([\w.-]+)=([ -~]*)$/.exec(text) ?? refuse("has a parameter that is not name=value in ASCII.");
      try {
        return [name!.toLowerCase(), decodeURIComponent(value!)];
      } catch {
        return refuse(`has a bare % in ${name}. Write it as %25.`);
      }
    });
  const { use_ssl: ssl, token, user_id: userId, ca_file: caFile, ...headers } = Object.fromEntries(pairs);
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) refuse("needs use_ssl=true or use_ssl=false.");
  const secrets = [token ?? "", ...Object.values(headers)].filter(Boolean);
  if (secrets.some((value) => /[^ -~]/.test(value)))
    refuse("has a token or header with characters that are not plain ASCII.");
  if (token) headers.authorization = `Bearer ${token}`;
  // A token goes in the clear only where the address asks for that.
  const secure = ssl === undefined ? Boolean(token || caFile) : ssl.toLowerCase() === "true";
  return { target: `${host}:${port}`, secure, caFile, userId, headers, secrets };
}
