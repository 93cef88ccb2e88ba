// A small OSM PBF file, built field by field.
import { deflateSync } from "node:zlib";
import protobuf from "protobufjs";

type Write = (writer: protobuf.Writer) => protobuf.Writer;

const message = (...fields: Write[]) =>
  Buffer.from(fields.reduce((writer, write) => write(writer), protobuf.Writer.create()).finish());
const bytes =
  (id: number, value: Uint8Array | string): Write =>
  (writer) =>
    writer.uint32((id << 3) | 2).bytes(Buffer.from(value));
const whole =
  (id: number, value: number): Write =>
  (writer) =>
    writer.uint32(id << 3).int64(value);
const packed = (id: number, kind: "sint64" | "int32", values: number[]) =>
  bytes(
    id,
    message(
      ...values.map(
        (value): Write =>
          (writer) =>
            writer[kind](value),
      ),
    ),
  );

function framed(kind: string, content: Buffer, deflate: boolean) {
  const blob = deflate ? message(whole(2, content.length), bytes(3, deflateSync(content))) : message(bytes(1, content));
  const header = message(bytes(1, kind), whole(3, blob.length));
  return Buffer.concat([Buffer.of(0, 0, 0, header.length), header, blob]);
}

export function osmFile({ deflate = true, needs = "DenseNodes" } = {}) {
  const strings = message(...["", "name", "Café", "outer"].map((text) => bytes(1, text)));
  const dense = message(
    packed(1, "sint64", [5e9, 1]),
    packed(8, "sint64", [5e8, -1e9]),
    packed(9, "sint64", [1e8, 1e8]),
    packed(10, "int32", [0, 1, 2, 0]),
  );
  const way = message(whole(1, 7), packed(2, "int32", [1]), packed(3, "int32", [2]), packed(8, "sint64", [5e9, 1]));
  const relation = message(whole(1, -8), packed(8, "int32", [3]), packed(9, "sint64", [7]), packed(10, "int32", [1]));
  const block = message(
    bytes(1, strings),
    ...[bytes(2, dense), bytes(3, way), bytes(4, relation)].map((group) => bytes(2, message(group))),
  );
  return Buffer.concat([framed("OSMHeader", message(bytes(4, needs)), deflate), framed("OSMData", block, deflate)]);
}
