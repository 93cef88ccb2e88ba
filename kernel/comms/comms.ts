// Comms: named two-way channels between the kernel and the page.
import { randomUUID } from "node:crypto";
import { type Incoming, isJsonObject, type Json } from "../protocol/message.js";

export interface CommExtras {
  readonly metadata?: Json;
  readonly buffers?: ArrayBufferView[];
}

type CommPublisher = (type: string, content: Json, extras?: CommExtras) => void;

export class Comm {
  onMessage: (data: Json, buffers: Uint8Array[]) => void = () => {};
  onClose: () => void = () => {};

  constructor(
    readonly id: string,
    readonly target: string,
    private readonly comms: Comms,
  ) {}

  send(data: Json, buffers: ArrayBufferView[] = []): void {
    if (this.comms.isOpen(this)) this.comms.publish("comm_msg", { comm_id: this.id, data }, { buffers });
  }

  close(): void {
    if (!this.comms.isOpen(this)) return;
    this.comms.publish("comm_close", { comm_id: this.id, data: {} });
    this.comms.forget(this);
  }
}

type Acceptor = (comm: Comm, data: Json, buffers: Uint8Array[]) => void;

export class Comms {
  readonly #open = new Map<string, Comm>();
  readonly #targets = new Map<string, Acceptor>();

  constructor(readonly publish: CommPublisher) {}

  /** Lets the page open comms to `target`. */
  accept(target: string, acceptor: Acceptor): void {
    this.#targets.set(target, acceptor);
  }

  open(target: string, data: Json, extras: CommExtras): Comm {
    const comm = new Comm(randomUUID().replaceAll("-", ""), target, this);
    this.publish("comm_open", { comm_id: comm.id, target_name: target, data }, extras);
    this.#open.set(comm.id, comm);
    return comm;
  }

  isOpen(comm: Comm): boolean {
    return this.#open.get(comm.id) === comm;
  }

  forget(comm: Comm): void {
    this.#open.delete(comm.id);
    comm.onClose();
  }

  /** The content of a comm_info_reply. */
  describe(target: unknown): Json {
    const comms = [...this.#open.values()].filter((comm) => !target || comm.target === target);
    return { comms: Object.fromEntries(comms.map((comm) => [comm.id, { target_name: comm.target }])) };
  }

  /** Takes a comm_open, comm_msg or comm_close. */
  receive({ header, content, buffers }: Incoming): void {
    const { comm_id: id, target_name: target } = content;
    if (typeof id !== "string") throw new Error("it has no comm_id");
    const data = isJsonObject(content.data) ? content.data : {};
    const comm = this.#open.get(id);
    if (header.msg_type === "comm_msg") comm?.onMessage(data, buffers);
    else if (header.msg_type === "comm_close") comm && this.forget(comm);
    else if (comm) throw new Error("its comm is open already");
    else this.#adopt(new Comm(id, String(target), this), data, buffers);
  }

  #adopt(comm: Comm, data: Json, buffers: Uint8Array[]): void {
    this.#open.set(comm.id, comm);
    const acceptor = this.#targets.get(comm.target);
    if (acceptor) acceptor(comm, data, buffers);
    else comm.close();
  }
}
