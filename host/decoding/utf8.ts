/** How many bytes at the end are the start of a UTF-8 character that is not complete. */
export function unfinishedUtf8(bytes: Buffer): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes.readUInt8(bytes.length - count);
    if (isContinuation(byte)) continue;
    const length = byte > 0xf4 ? 0 : byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc2 ? 2 : 0;
    return length > count ? count : 0;
  }
  return 0;
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}
