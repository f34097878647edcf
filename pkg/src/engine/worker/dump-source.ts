import type { DumpProgress, DumpSource } from "../types.js";

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a file is a round trip to the browser, so it takes more than the engine asks for. */
const PIECE_BYTES = 4 << 20;

export function dumpSource(file: Blob, report: (progress: DumpProgress) => void): DumpSource {
  let stage: DumpProgress["stage"] = 0;
  let piece = { offset: 0, bytes: new Uint8Array() };
  return {
    size: file.size,
    begin(next) {
      stage = next;
      piece = { offset: 0, bytes: new Uint8Array() };
      report({ stage, fraction: 0 });
    },
    read(offset, into) {
      if (offset >= file.size) return 0;
      if (offset >= piece.offset + piece.bytes.length) {
        const slice = file.slice(offset, offset + PIECE_BYTES);
        piece = { offset, bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice)) };
        report({ stage, fraction: offset / file.size });
      }
      const bytes = piece.bytes.subarray(offset - piece.offset).subarray(0, into.length);
      into.set(bytes);
      return bytes.length;
    },
  };
}
