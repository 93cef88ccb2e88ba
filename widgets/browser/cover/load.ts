import type { ViewModule } from "../../spec/link.js";

export function gunzip(bytes: Uint8Array): Promise<ArrayBuffer> {
  const stream = new Blob([bytes as BlobPart]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).arrayBuffer();
}

export async function importView(gzipped: Uint8Array): Promise<ViewModule> {
  const url = URL.createObjectURL(new Blob([await gunzip(gzipped)], { type: "text/javascript" }));
  try {
    return await import(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}
