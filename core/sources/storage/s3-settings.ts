import { SourceError } from "../errors.js";
import type { Context } from "../source.js";

export interface S3Settings {
  readonly endpoint: URL;
  readonly region: string;
  readonly pathStyle: boolean;
  /** Absent for anonymous access. */
  readonly keys?: { readonly accessKeyId: string; readonly secretAccessKey: string; readonly sessionToken?: string };
}

/** Reads Hadoop's `fs.s3a.*` settings from the options, then the session, then the AWS environment variables. */
export function s3Settings(bucket: string, { options, run }: Pick<Context, "options" | "run">): S3Settings {
  const { env } = process;
  const setting = (name: string): string | undefined =>
    [`fs.s3a.bucket.${bucket}.${name}`, `fs.s3a.${name}`]
      .map((key) => options.text(key) ?? run.settings.get(`spark.hadoop.${key}`) ?? run.settings.get(key))
      .find((value) => value !== undefined);

  const region = setting("endpoint.region") ?? env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? "us-east-1";
  const custom = setting("endpoint") ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL;
  if (!custom && env.REDROCK_OFFLINE === "1") {
    throw new SourceError("REDROCK_OFFLINE is set, so S3 needs an endpoint. Set spark.hadoop.fs.s3a.endpoint.");
  }
  const address = custom || `s3.${region}.amazonaws.com`;
  const scheme = setting("connection.ssl.enabled") === "false" ? "http" : "https";
  const endpoint = new URL(address.includes("://") ? address : `${scheme}://${address}`);
  const pathStyle = (setting("path.style.access") ?? String(Boolean(custom) || bucket.includes("."))) === "true";

  const configured = setting("access.key") !== undefined;
  const accessKeyId = configured ? setting("access.key") : env.AWS_ACCESS_KEY_ID;
  const secretAccessKey = configured ? setting("secret.key") : env.AWS_SECRET_ACCESS_KEY;
  const sessionToken = configured ? setting("session.token") : env.AWS_SESSION_TOKEN;
  if (!accessKeyId || setting("aws.credentials.provider")?.endsWith("AnonymousAWSCredentialsProvider")) {
    return { endpoint, region, pathStyle };
  }
  if (!secretAccessKey)
    throw new SourceError("S3 has an access key but no secret. Set spark.hadoop.fs.s3a.secret.key.");
  return { endpoint, region, pathStyle, keys: { accessKeyId, secretAccessKey, sessionToken } };
}
