// Digests, checksums, row hashes and AES.

import {
  type CipherGCM,
  createCipheriv,
  createDecipheriv,
  createHash,
  type DecipherGCM,
  randomBytes,
} from "node:crypto";
import { crc32 } from "../../crc32.js";
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { BIGINT, type DataType, INT } from "../../sql/types.js";
import { callWithNulls, constantNumber, define, isOrderable, native, typesOf } from "./support/define.js";
import { type Hasher, hashValue, murmur3, xxHash64 } from "./support/hashing.js";

const rowHash = <Hash>(hasher: Hasher<Hash>, seed: Hash, returns: DataType): Signature => ({
  params: "first any, ...more any",
  returns: (args) => {
    if (!typesOf(args).every(isOrderable))
      throw new Error("A map cannot be hashed, because its entries have no order. Hash array_sort(map_entries(…))");
    return returns;
  },
  sql: (args, context) => {
    const types = typesOf(context.args);
    return callWithNulls("row hash", args, context, (values) =>
      values.reduce<Hash>((hash, value, i) => hashValue(hasher, hash, value, types[i]!), seed),
    );
  },
});

const IV_LENGTHS: Record<string, number> = { GCM: 12, CBC: 16, ECB: 0 };
const TAG_LENGTH = 16;
const AES_PARAMS = "key binary, mode string = 'GCM', padding string = 'DEFAULT'";

function aesCipher(
  key: Uint8Array,
  mode: string,
  padding: string,
): { name: string; ivLength: number; tagged: boolean } {
  if (![16, 24, 32].includes(key.length)) throw new Error(`An AES key has 16, 24 or 32 bytes, not ${key.length}`);
  const [ivLength, tagged] = [IV_LENGTHS[mode.toUpperCase()], mode.toUpperCase() === "GCM"];
  if (ivLength === undefined || !["DEFAULT", tagged ? "NONE" : "PKCS"].includes(padding.toUpperCase())) {
    throw new Error("AES takes the mode GCM with the padding NONE, or CBC or ECB with PKCS");
  }
  return { name: `aes-${key.length * 8}-${mode.toLowerCase()}`, ivLength, tagged };
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  givenIv: Uint8Array,
  aad: Uint8Array,
): Buffer {
  const { name, ivLength, tagged } = aesCipher(key, mode, padding);
  const iv = givenIv.length ? givenIv : randomBytes(ivLength);
  if (iv.length !== ivLength)
    throw new Error(`The initialisation vector of ${mode} has ${ivLength} bytes, not ${iv.length}`);
  const cipher = createCipheriv(name, key, iv) as CipherGCM;
  if (aad.length) cipher.setAAD(aad);
  return Buffer.concat([iv, cipher.update(input), cipher.final(), ...(tagged ? [cipher.getAuthTag()] : [])]);
}

const decrypting = (lenient: boolean): Signature => ({
  params: `input binary, ${AES_PARAMS}, aad binary = ''`,
  returns: "binary",
  js: (input: Uint8Array, key: Uint8Array, mode: string, padding: string, aad: Uint8Array) => {
    try {
      const { name, ivLength, tagged } = aesCipher(key, mode, padding);
      const cipher = createDecipheriv(
        name,
        key,
        input.subarray(0, ivLength),
        tagged ? ({ authTagLength: TAG_LENGTH } as object) : {},
      ) as DecipherGCM;
      if (aad.length) cipher.setAAD(aad);
      if (tagged) cipher.setAuthTag(input.subarray(-TAG_LENGTH));
      return Buffer.concat([cipher.update(input.subarray(ivLength, tagged ? -TAG_LENGTH : undefined)), cipher.final()]);
    } catch (error) {
      if (lenient) return undefined;
      throw new Error(`Cannot decrypt; check the key and the mode. ${(error as Error).message}`);
    }
  },
});

export const hashFunctions: readonly FunctionEntry[] = [
  define("md5", "The MD5 digest, in hexadecimal.", "md5('map')", {
    params: "bytes binary",
    returns: "string",
    sql: native("md5"),
  }),
  define("sha1 sha", "The SHA-1 digest, in hexadecimal.", "sha1('map')", {
    params: "bytes binary",
    returns: "string",
    sql: native("sha1"),
  }),
  define("sha2", "The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal.", "sha2('map', 256)", {
    params: "bytes binary, bits int",
    returns: "string",
    sql: ([bytes], { args }) => (constantNumber(args[1]) === 256 ? `sha256(${bytes})` : undefined),
    js: (bytes: Uint8Array, bits: number) =>
      [0, 224, 256, 384, 512].includes(bits)
        ? createHash(`sha${bits || 256}`)
            .update(bytes)
            .digest("hex")
        : undefined,
  }),
  define("crc32", "The CRC-32 checksum.", "crc32('map')", {
    params: "bytes binary",
    returns: "bigint",
    js: (bytes: Uint8Array) => BigInt(crc32(bytes)),
  }),
  define("hash", "A 32-bit Murmur3 hash of the arguments.", "hash('Oslo', 7)", rowHash(murmur3, 42, INT)),
  define("xxhash64", "A 64-bit xxHash of the arguments.", "xxhash64('Oslo', 7)", rowHash(xxHash64, 42n, BIGINT)),
  define(
    "aes_encrypt",
    "Encrypts with AES in the mode GCM, CBC or ECB.",
    "aes_encrypt('map', 'sixteen byte key')",
    {
      params: `input binary, ${AES_PARAMS}, iv binary = '', aad binary = ''`,
      returns: "binary",
      js: encrypt,
    },
    { volatile: true },
  ),
  define(
    "aes_decrypt",
    "Decrypts what aes_encrypt gave.",
    "aes_decrypt(aes_encrypt('map', 'sixteen byte key'), 'sixteen byte key')",
    decrypting(false),
  ),
  define(
    "try_aes_decrypt",
    "Like aes_decrypt, giving NULL where it fails.",
    "try_aes_decrypt(X'00', 'sixteen byte key')",
    decrypting(true),
  ),
];
