/** wasm-bindgen's output for the build at hand. `pkg/vite.worker.config.ts` resolves it. */
declare module "heapglass:glue" {
  type Engine = import("../types.js").Engine;

  const glue: Engine & {
    default(source: {
      module_or_path: string | WebAssembly.Module;
      memory?: WebAssembly.Memory;
    }): Promise<unknown>;
    /** Threaded build only. Never returns. */
    wbg_rayon_start_worker?(receiver: number): void;
  };

  export { glue };
  /** The 64 KiB pages that a shared memory starts with; null in the unshared build. */
  export const initialSharedPages: number | null;
}
