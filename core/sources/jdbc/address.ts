// Reads a jdbc: URL and Spark's options beside it.
import { SourceError } from "../errors.js";
import type { Options } from "../options.js";

export interface Address {
  readonly kind: "postgresql" | "mysql";
  readonly host: string;
  readonly port: number;
  readonly database: string | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  /** The URL's parameters, beneath the options. */
  readonly settings: Options;
  /** Safe to print. */
  readonly shown: string;
}

const PORTS = { postgresql: 5432, mysql: 3306 };

function decoded(text: string | undefined): string | undefined {
  try {
    return text && decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function addressOf(url: string, options: Options): Address {
  const parts =
    /^jdbc:(postgresql|mysql|mariadb):(?:\/\/(?:([^:/?]*)(?::([^/?]*))?@)?(\[[\da-f:]+\]|[\w.-]*)(?::(\d+))?(?:\/|(?=\?|$)))?([^?/@;]*)(?:\?(.*))?$/is.exec(
      url,
    );
  if (!parts) {
    throw new SourceError(
      "The option url must be jdbc:postgresql://host:port/database, the same with mysql or mariadb, or jdbc:sqlite:file. " +
        "Other databases need a cluster (see docs/cluster.md).",
    );
  }
  const [, scheme, user, password, named, port, database, query] = parts;
  const kind = scheme!.toLowerCase() === "postgresql" ? "postgresql" : "mysql";
  const pairs = (query ?? "")
    .split("&")
    .map((pair) => [pair.split("=")[0], decoded(pair.split("=").slice(1).join("="))]);
  const settings = options.or({ user: decoded(user), password: decoded(password), ...Object.fromEntries(pairs) });
  const host = named || "localhost";
  return {
    kind,
    host: host.replace(/^\[|\]$/g, ""),
    port: Number(port ?? PORTS[kind]),
    database: decoded(database) || undefined,
    user: settings.text("user"),
    password: settings.text("password"),
    settings,
    shown: `jdbc:${scheme}://${host}:${port ?? PORTS[kind]}/${database}`,
  };
}

/** TLS as the JDBC drivers' settings ask for it. Undefined for none. */
export function tlsOf({ settings }: Address): { rejectUnauthorized: boolean } | undefined {
  const mode =
    settings.text("sslmode") ?? (settings.text("ssl", "useSSL")?.match(/^(true)?$/) ? "verify-full" : "disable");
  return /^(require|verify|trust)/i.test(mode) ? { rejectUnauthorized: /^verify/i.test(mode) } : undefined;
}

/** The table or query to read, as an item of a FROM clause. As in Spark, both options are the database's own SQL. */
export function relationOf(options: Options): string {
  const [table, query] = [options.text("dbtable")?.trim(), options.text("query")?.trim()];
  if (Boolean(table) === Boolean(query)) throw new SourceError("Set either the option dbtable or the option query.");
  return table || `(${query!.replace(/;$/, "")}\n) AS redrock_query`;
}
