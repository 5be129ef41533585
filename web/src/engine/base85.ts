// Bytes as text. Five signs hold four bytes, which is a sixteenth shorter than base64.
// The first five hold the length.

const FIRST = "(".charCodeAt(0);
/** It is left out, so that no text can end the element that holds it. */
const LESS = "<".charCodeAt(0);

export function toBase85(bytes: Uint8Array): string {
  const padded = new Uint8Array(4 + 4 * Math.ceil(bytes.length / 4));
  padded.set(bytes, 4);
  const words = new DataView(padded.buffer);
  words.setUint32(0, bytes.length);
  const signs = new Uint8Array((padded.length / 4) * 5);
  for (let word = 0; word < padded.length / 4; word++) {
    let rest = words.getUint32(4 * word);
    for (let place = 4; place >= 0; place--, rest = Math.floor(rest / 85)) {
      const code = FIRST + (rest % 85);
      signs[5 * word + place] = code < LESS ? code : code + 1;
    }
  }
  return new TextDecoder().decode(signs);
}

export function fromBase85(text: string): Uint8Array<ArrayBuffer> {
  const words = new DataView(new ArrayBuffer((text.length / 5) * 4));
  for (let word = 0; word < text.length / 5; word++) {
    let value = 0;
    for (let place = 0; place < 5; place++) {
      const code = text.charCodeAt(5 * word + place);
      value = value * 85 + code - FIRST - Number(code > LESS);
    }
    words.setUint32(4 * word, value);
  }
  return new Uint8Array(words.buffer, 4, words.getUint32(0));
}
