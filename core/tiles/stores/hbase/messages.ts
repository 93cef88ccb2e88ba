// The few messages of HBase's RPC protocol that tiles need, with only the fields that are used.
import type { Root } from "protobufjs";

const PROTOCOL = `
syntax = "proto2";
message ConnectionHeader { optional User user = 1; optional string service = 2; }
message User { optional string name = 1; }
message RequestHeader { optional uint32 id = 1; optional string method = 3; optional bool hasParameter = 4; }
message ResponseHeader { optional uint32 id = 1; optional Failure failure = 2; }
message Failure { optional string name = 1; optional string trace = 2; }
message Empty {}

message Server { optional string host = 1; optional uint32 port = 2; }
message ActiveMaster { optional Server server = 1; }
message MetaLocations { repeated MetaLocation locations = 1; }
message MetaLocation { optional Server server = 2; }

message TableName { optional bytes namespace = 1; optional bytes qualifier = 2; }
message TableNames { repeated TableName tables = 1; }
message CreateTable { optional TableSchema schema = 1; }
message TableSchema { optional TableName name = 1; repeated Family families = 3; }
message Family { optional bytes name = 1; }
message Procedure { optional uint64 id = 1; }
message ProcedureResult { optional int32 state = 1; optional bytes failure = 5; }

message Region { optional int32 type = 1; optional bytes name = 2; }
message RegionInfo { optional bytes start = 3; optional bytes end = 4; optional bool offline = 5; optional bool split = 6; }
message Get { optional bytes row = 1; }
message Mutation { optional bytes row = 1; optional int32 type = 2; repeated FamilyValues families = 3; }
message FamilyValues { optional bytes family = 1; repeated Value values = 2; }
message Value { optional bytes qualifier = 1; optional bytes value = 2; }
message Result { repeated Cell cells = 1; }
message Cell { optional bytes row = 1; optional bytes family = 2; optional bytes qualifier = 3; optional bytes value = 6; }

message Multi { repeated RegionActions regions = 1; }
message RegionActions { optional Region region = 1; repeated Action actions = 3; }
message Action { optional uint32 index = 1; optional Mutation mutation = 2; optional Get get = 3; }
message MultiResults { repeated RegionResults regions = 1; }
message RegionResults { repeated Outcome outcomes = 1; optional Failure failure = 2; }
message Outcome { optional uint32 index = 1; optional Result result = 2; optional Failure failure = 3; }

message ScanRequest {
  optional Region region = 1; optional Scan scan = 2; optional uint32 rows = 4; optional bool close = 5;
}
message Scan { optional bytes start = 3; optional bytes stop = 4; optional Filter filter = 5; optional uint64 bytes = 10; }
message Filter { optional string name = 1; optional bytes settings = 2; }
message ScanResults { repeated Result results = 5; optional bool more = 8; }
`;

/** The service of each method, and the types of its request and its answer. */
export const METHODS = {
  GetActiveMaster: ["ClientMetaService", "Empty", "ActiveMaster"],
  GetMetaRegionLocations: ["ClientMetaService", "Empty", "MetaLocations"],
  GetTableNames: ["MasterService", "Empty", "TableNames"],
  CreateTable: ["MasterService", "CreateTable", "Procedure"],
  getProcedureResult: ["MasterService", "Procedure", "ProcedureResult"],
  Multi: ["ClientService", "Multi", "MultiResults"],
  Scan: ["ClientService", "ScanRequest", "ScanResults"],
} as const;

export interface Failure {
  readonly name: string;
  readonly trace: string;
}

export interface Server {
  readonly host: string;
  readonly port: number;
}

export interface Result {
  readonly cells: { row: Buffer; family: Buffer; qualifier: Buffer; value: Buffer }[];
}

/** What each method answers. */
export interface Answers {
  GetActiveMaster: { server: Server | null };
  GetMetaRegionLocations: { locations: { server: Server | null }[] };
  GetTableNames: { tables: { namespace: Buffer; qualifier: Buffer }[] };
  CreateTable: { id: unknown };
  getProcedureResult: { state: number; failure: Uint8Array };
  Multi: {
    regions: {
      failure: Failure | null;
      outcomes: { index: number; result: Result | null; failure: Failure | null }[];
    }[];
  };
  Scan: { results: Result[]; more: boolean };
}

let root: Promise<Root> | undefined;

export function messageTypes(): Promise<Root> {
  root ??= import("protobufjs").then(({ default: protobuf }) => protobuf.parse(PROTOCOL).root);
  return root;
}
