let table: Int32Array | undefined;

/** The CRC-32 of zlib and PNG. */
export function crc32(bytes: Uint8Array): number {
  table ??= new Int32Array(256).map((_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let sum = -1;
  for (let k = 0; k < bytes.length; k++) sum = (sum >>> 8) ^ table[(sum ^ bytes[k]) & 255];
  return ~sum >>> 0;
}
