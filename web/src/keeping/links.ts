// A notebook in the fragment of a link, which a browser sends to no server.

import { fromBase64, MEGABYTE, toBase64 } from "./bytes";

const MAX_NOTEBOOK_BYTES = MEGABYTE;
const TOO_LARGE = "A link can carry a notebook of at most 1 MB.";

export async function pack(markdown: string): Promise<string> {
  const text = new Blob([markdown]);
  if (text.size > MAX_NOTEBOOK_BYTES) throw new Error(`${TOO_LARGE} Download it instead.`);
  const packed = new Response(text.stream().pipeThrough(new CompressionStream("deflate")));
  const base64 = toBase64(new Uint8Array(await packed.arrayBuffer()));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Stops at the limit, however much more the fragment would unfold to. */
export async function unpack(fragment: string): Promise<Uint8Array> {
  const bytes = new Uint8Array(MAX_NOTEBOOK_BYTES);
  let length = 0;
  try {
    const packed = new Blob([fromBase64(fragment.replaceAll("-", "+").replaceAll("_", "/"))]);
    const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      bytes.set(next.value, length);
      length += next.value.length;
    }
  } catch (error) {
    const damaged = "This link is damaged. Perhaps only a part of it was copied.";
    throw new Error(error instanceof RangeError ? TOO_LARGE : damaged);
  }
  return bytes.subarray(0, length);
}
