// The part of Spark Connect's protocol that Redrock speaks. Field numbers are those of Spark 3.5 and 4.0.
import protobuf from "protobufjs";

const DEFINITIONS = `
syntax = "proto3";
message Empty {}
message User { string userId = 1; }
message Pair { string key = 1; optional string value = 2; }

message DataType {
  message Decimal { int32 scale = 1; int32 precision = 2; }
  message Interval { optional int32 start = 1; optional int32 end = 2; }
  message Field { string name = 1; DataType type = 2; }
  message Struct { repeated Field fields = 1; }
  message Array { DataType element = 1; }
  message Map { DataType key = 1; DataType value = 2; }
  message Udt { string jvmClass = 2; }
  oneof kind {
    Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty tinyint = 4; Empty smallint = 5; Empty int = 6;
    Empty bigint = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Empty string = 11; Empty char = 12;
    Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestampNtz = 16; Empty interval = 17;
    Interval yearMonth = 18; Interval dayTime = 19; Array array = 20; Struct struct = 21; Map map = 22; Udt udt = 23;
  }
}

message Sql { string query = 1; }
message Relation {
  message Source { string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Read { Source source = 2; }
  message Local { bytes data = 1; string schema = 2; }
  oneof kind { Read read = 2; Sql sql = 10; Local local = 11; }
}
message Command {
  message Table { string name = 1; int32 method = 2; }
  message Write {
    Relation input = 1; string format = 2; optional string path = 3; Table table = 4; int32 mode = 5;
    repeated string partitionBy = 7; map<string, string> options = 9;
  }
  message View { Relation input = 1; string name = 2; bool replace = 4; }
  oneof kind { Write write = 2; View view = 3; Sql sql = 5; }
}
message Plan { oneof kind { Relation root = 1; Command command = 2; } }

message ExecutePlan {
  message Reattach { bool reattachable = 1; }
  message Option { Reattach reattach = 1; }
  string sessionId = 1; User user = 2; Plan plan = 3; repeated Option options = 5; string operationId = 6;
}
message ReattachExecute { string sessionId = 1; User user = 2; string operationId = 3; optional string lastResponseId = 5; }
message ExecuteResponse {
  message Batch { bytes data = 2; }
  Batch batch = 2; string responseId = 13; Empty complete = 14;
}
message ReleaseExecute { string sessionId = 1; User user = 2; string operationId = 3; Empty all = 5; }
message ReleaseSession { string sessionId = 1; User user = 2; }
message Interrupt { string sessionId = 1; User user = 2; int32 type = 4; string operationId = 6; }

message AnalyzePlan {
  message Of { Plan plan = 1; optional int32 mode = 2; }
  string sessionId = 1; User user = 2; Of schema = 4; Of explain = 5;
}
message AnalyzeResponse {
  message Schema { DataType type = 1; }
  message Explain { string text = 1; }
  Schema schema = 2; Explain explain = 3;
}
message Config {
  message Pairs { repeated Pair pairs = 1; }
  message Keys { repeated string keys = 1; }
  message Operation { Pairs set = 1; Keys unset = 6; }
  string sessionId = 1; User user = 2; Operation operation = 3;
}`;

export interface ProtoType {
  readonly kind?: string;
  readonly decimal?: { precision?: number; scale?: number };
  readonly yearMonth?: { start?: number; end?: number };
  readonly dayTime?: { start?: number; end?: number };
  readonly array?: { element: ProtoType };
  readonly map?: { key: ProtoType; value: ProtoType };
  readonly struct?: { fields?: { name?: string; type: ProtoType }[] };
  readonly udt?: { jvmClass?: string };
}

export type ProtoRelation =
  | { sql: { query: string } }
  | { local: { data: Uint8Array; schema: string } }
  | { read: { source: { format: string; schema?: string; options: object; paths: readonly string[] } } };
export type ProtoPlan = { root: ProtoRelation } | { command: object };

export interface ExecuteResponse {
  readonly batch?: { data: Uint8Array };
  readonly responseId: string;
  readonly complete?: object;
}

/** Each call's request is the message of the call's name. These are the responses. */
export interface Responses {
  ExecutePlan: ExecuteResponse;
  ReattachExecute: ExecuteResponse;
  AnalyzePlan: { schema?: { type: ProtoType }; explain?: { text: string } };
  Config: object;
  Interrupt: object;
  ReleaseExecute: object;
  ReleaseSession: object;
}
export type Method = keyof Responses;

const RESPONSE_NAMES: Partial<Record<Method, string>> = {
  ExecutePlan: "ExecuteResponse",
  ReattachExecute: "ExecuteResponse",
  AnalyzePlan: "AnalyzeResponse",
};
const { root } = protobuf.parse(DEFINITIONS);

export function methodOf<M extends Method>(
  method: M,
): readonly [path: string, encode: (request: object) => Buffer, decode: (bytes: Buffer) => Responses[M]] {
  const [request, response] = [root.lookupType(method), root.lookupType(RESPONSE_NAMES[method] ?? "Empty")];
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (message) => request.encode(request.fromObject(message)).finish() as Buffer,
    (bytes) => response.toObject(response.decode(bytes), { oneofs: true }) as Responses[M],
  ];
}
