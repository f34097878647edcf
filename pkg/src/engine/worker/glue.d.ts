/** wasm-bindgen's output for the build at hand. `pkg/vite.worker.config.ts` resolves it. */
declare module "heapglass:glue" {
  type Engine = import("../types.js").Engine;

  const glue: Engine & {
    default(source: {
      module_or_path: string | Uint8Array | WebAssembly.Module;
      memory?: WebAssembly.Memory;
    }): Promise<unknown>;
    /** Threaded build only. Never returns. */
    wbg_rayon_start_worker?(receiver: number): void;
  };

  export { glue };
  /** The module's bytes where they must be unpacked, and otherwise `url`, to compile as it arrives. */
  export function moduleAt(url: string): string | Promise<Uint8Array>;
  /** The 64 KiB pages that a shared memory starts with; null in the unshared builds. */
  export const initialSharedPages: number | null;
}
