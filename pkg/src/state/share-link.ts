import { fragmentOf, packSource, type Shared, ShareError } from "../share.js";

/** Keeps a link to a moment up to date. Packing takes a while, and a link must be ready to click. */
export class ShareLink {
  /** Null at first, and while the scenario fits in no link. */
  private code: string | null = null;
  private source: string | null = null;
  packing = Promise.resolve();

  constructor(private readonly onChange: () => void) {}

  /** Of the last text that has been packed. */
  linkTo(site: string, { source, step }: Shared, keys: Record<string, string> = {}): string | null {
    if (source !== this.source) this.packing = this.pack(source);
    return this.code && new URL(`#${fragmentOf(this.code, step, keys)}`, site).href;
  }

  private async pack(source: string): Promise<void> {
    this.source = source;
    const code = await packSource(source).catch((error) =>
      error instanceof ShareError ? null : Promise.reject(error),
    );
    if (source !== this.source) return;
    this.code = code;
    this.onChange();
  }
}
