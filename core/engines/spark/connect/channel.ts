// gRPC calls to one session on a Spark Connect server.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import {
  type ChannelCredentials,
  Client,
  connectivityState,
  credentials,
  Metadata,
  type ServiceError,
  type StatusObject,
  status,
} from "@grpc/grpc-js";
import type { Address } from "./address.js";
import { ClusterError, clusterError } from "./errors.js";
import { type ExecuteResponse, type Method, methodOf, type Responses } from "./protocol.js";

/** A server ends each stream after two minutes and expects a reattach, so a longer one has gone silent. */
const LONGEST_STREAM_MS = 150_000;
const CONNECT_TIMEOUT_MS = 20_000;

function credentialsFor({ secure, caFile }: Address): ChannelCredentials {
  if (!secure) return credentials.createInsecure();
  try {
    return credentials.createSsl(caFile === undefined ? undefined : readFileSync(caFile));
  } catch (error) {
    throw new ClusterError(`Cannot read the certificates in ca_file: ${(error as Error).message}`);
  }
}

export class Channel {
  readonly #identity: object;
  #client: Client | undefined;
  #wasReached = false;

  constructor(readonly address: Address) {
    this.#identity = { sessionId: randomUUID(), user: { userId: address.userId ?? "redrock" } };
  }

  /** Rejects with gRPC's own error, or with the signal's reason. */
  call<M extends Method>(
    method: M,
    request: object,
    { signal, timeout }: { signal?: AbortSignal; timeout?: number } = {},
  ): Promise<Responses[M]> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const options = timeout === undefined ? {} : { deadline: Date.now() + timeout };
      const client = this.#connected();
      const cancel = (): void => call.cancel();
      // Only connecting is timed: a busy server may take long over a call, but it has answered the handshake.
      const watchdog = setTimeout(() => {
        if (client.getChannel().getConnectivityState(false) !== connectivityState.CONNECTING) return;
        reject(
          Object.assign(new Error(), {
            code: status.UNAVAILABLE,
            details: "It did not answer.",
            metadata: new Metadata(),
          }),
        );
        cancel();
      }, CONNECT_TIMEOUT_MS).unref();
      const call = client.makeUnaryRequest(
        ...methodOf(method),
        { ...this.#identity, ...request },
        this.#headers(),
        options,
        (error, response) => {
          clearTimeout(watchdog);
          signal?.removeEventListener("abort", cancel);
          this.#wasReached ||= !error;
          if (error) reject(signal?.aborted ? signal.reason : error);
          else resolve(response!);
        },
      );
      signal?.addEventListener("abort", cancel);
    });
  }

  /** Gives every response that arrived before it throws, so that a reattach can go on from the last. */
  async *stream(
    method: "ExecutePlan" | "ReattachExecute",
    request: object,
    signal: AbortSignal,
  ): AsyncGenerator<ExecuteResponse> {
    signal.throwIfAborted();
    const options = { deadline: Date.now() + LONGEST_STREAM_MS };
    const call = this.#connected().makeServerStreamRequest(
      ...methodOf(method),
      { ...this.#identity, ...request },
      this.#headers(),
      options,
    );
    let ending: StatusObject | undefined;
    let wake = (): void => {};
    const cancel = (): void => call.cancel();
    call.on("readable", () => wake());
    call.on("error", () => {});
    call.on("status", (result: StatusObject) => {
      ending = result;
      wake();
    });
    signal.addEventListener("abort", cancel);
    try {
      for (;;) {
        signal.throwIfAborted();
        const response: ExecuteResponse | null = call.read();
        if (response) yield response;
        else if (ending?.code === status.OK) return;
        else if (ending) throw Object.assign(new Error(ending.details), ending);
        else
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
      }
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
    }
  }

  /** The error to show for what a call threw. */
  explain(error: unknown): unknown {
    return isCallError(error) ? clusterError(error, this.address, this.#wasReached) : error;
  }

  /** Running calls go on. The next call opens a new connection, without waiting out gRPC's backoff. */
  disconnect(): void {
    this.#client?.close();
    this.#client = undefined;
  }

  #connected(): Client {
    this.#client ??= new Client(this.address.target, credentialsFor(this.address), {
      "grpc.max_receive_message_length": -1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.enable_retries": 0,
      "grpc.service_config_disable_resolution": 1,
    });
    return this.#client;
  }

  #headers(): Metadata {
    const metadata = new Metadata();
    for (const [name, value] of Object.entries(this.address.headers)) metadata.set(name, value);
    return metadata;
  }
}

export function isCallError(error: unknown): error is ServiceError {
  return error instanceof Error && "details" in error && "metadata" in error;
}
