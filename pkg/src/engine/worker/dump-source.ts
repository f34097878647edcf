import type { DumpProgress, DumpSource } from "../types.js";

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a file is a round trip to the browser, so it takes more than the engine asks for. */
const PIECE_BYTES = 1 << 20;

export function dumpSource(file: Blob, report: (progress: DumpProgress) => void): DumpSource {
  let stage: DumpProgress["stage"] = 0;
  let piece = { offset: 0, bytes: new Uint8Array() };
  function hold(offset: number, buffer: ArrayBuffer): void {
    // Not detached: Chromium would keep its memory, and stop counting it towards a collection.
    piece = { offset, bytes: new Uint8Array(buffer) };
    report({ stage, fraction: offset / Math.max(1, file.size) });
  }
  return {
    size: file.size,
    begin(next) {
      stage = next;
      hold(0, new ArrayBuffer(0));
    },
    read(offset, into) {
      if (offset >= file.size) return 0;
      if (offset >= piece.offset + piece.bytes.length) {
        hold(
          offset,
          new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + PIECE_BYTES)),
        );
      }
      const bytes = piece.bytes.subarray(offset - piece.offset).subarray(0, into.length);
      into.set(bytes);
      return bytes.length;
    },
  };
}
