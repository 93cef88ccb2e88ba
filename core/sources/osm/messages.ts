// The parts of OpenStreetMap's PBF format that are read, by their field numbers.
import protobuf from "protobufjs";

const { root } = protobuf.parse(`
  syntax = "proto2";
  message BlobHeader { required string kind = 1; required int32 size = 3; }
  message Blob { optional bytes plain = 1; optional bytes deflated = 3; }
  message Header { repeated string needs = 4; }
  message Strings { repeated bytes items = 1; }
  message Node {
    required sint64 id = 1; repeated uint32 keys = 2; repeated uint32 values = 3;
    required sint64 lat = 8; required sint64 lon = 9;
  }
  message Dense { repeated sint64 ids = 1; repeated sint64 lats = 8; repeated sint64 lons = 9; repeated int32 tags = 10; }
  message Way { required int64 id = 1; repeated uint32 keys = 2; repeated uint32 values = 3; repeated sint64 refs = 8; }
  message Relation {
    required int64 id = 1; repeated uint32 keys = 2; repeated uint32 values = 3;
    repeated int32 roles = 8; repeated sint64 refs = 9; repeated int32 kinds = 10;
  }
  message Group { repeated Node nodes = 1; optional Dense dense = 2; repeated Way ways = 3; repeated Relation relations = 4; }
  message Block {
    required Strings strings = 1; repeated Group groups = 2;
    optional int32 granularity = 17 [default = 100]; optional int64 latOffset = 19; optional int64 lonOffset = 20;
  }
`);

/** protobufjs gives a 64-bit integer as a Long, or as a number where that package is missing. */
export type Int64 = number | { toNumber(): number };

export interface Element {
  readonly id: Int64;
  readonly keys: number[];
  readonly values: number[];
}

export interface Group {
  readonly nodes: (Element & { lat: Int64; lon: Int64 })[];
  readonly dense: { ids: Int64[]; lats: Int64[]; lons: Int64[]; tags: number[] } | null;
  readonly ways: (Element & { refs: Int64[] })[];
  readonly relations: (Element & { roles: number[]; refs: Int64[]; kinds: number[] })[];
}

export interface Messages {
  BlobHeader: { kind: string; size: number };
  Blob: { plain: Uint8Array; deflated: Uint8Array };
  Header: { needs: string[] };
  Block: { strings: { items: Uint8Array[] }; groups: Group[]; granularity: number; latOffset: Int64; lonOffset: Int64 };
}

export function decode<Name extends keyof Messages>(name: Name, bytes: Uint8Array): Messages[Name] {
  return root.lookupType(name).decode(bytes) as unknown as Messages[Name];
}
