/** The package gives its sources as its types, and they do not pass our stricter checks. */
export function decompress(packed: Uint8Array): Uint8Array;
