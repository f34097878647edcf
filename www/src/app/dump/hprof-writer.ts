/** Writes Android's form of hprof, for the sample. The browser tests use it too. */

export const TYPES = { object: 2, boolean: 4, byte: 8, int: 10 } as const;
export const ROOTS = { jniGlobal: 0x01, local: 0x03, stickyClass: 0x05, thread: 0x08 } as const;
type Type = keyof typeof TYPES;
const SIZES = { object: 4, boolean: 1, byte: 1, int: 4 } as const;
const SEGMENT_BYTES = 1 << 20;

export interface DumpedClass {
  id: number;
  /** With those that it inherits, in the order of an instance's values. */
  fields: [name: string, type: Type][];
}

interface ClassOptions {
  parent?: DumpedClass;
  fields?: Record<string, Type>;
  /** References. */
  statics?: Record<string, number>;
}

export class HprofWriter {
  private readonly parts: Uint8Array<ArrayBuffer>[] = [];
  private segment = new DataView(new ArrayBuffer(SEGMENT_BYTES));
  private used = 0;
  private lastId = 0x12c0_0000;
  private names = 0;

  constructor() {
    this.parts.push(new TextEncoder().encode(`JAVA PROFILE 1.0.3\0\0\0\0\x04${"\0".repeat(8)}`));
  }

  /** For an object that is referred to before it is written. */
  newId(): number {
    this.lastId += 8;
    return this.lastId;
  }

  enterHeap(heap: "image" | "zygote" | "app"): void {
    this.begin(0xfe, [heap.toUpperCase().charCodeAt(0), this.name(heap)]);
  }

  /** Those of a thread are of thread 1. */
  root(kind: keyof typeof ROOTS, id: number): void {
    const rest = { jniGlobal: [0], local: [1, 0], stickyClass: [], thread: [1, 0] }[kind];
    this.begin(ROOTS[kind], [id, ...rest]);
  }

  /** Every class is a root, as the boot class loader's are. */
  defineClass(name: string, { parent, fields = {}, statics = {} }: ClassOptions = {}): DumpedClass {
    const id = this.newId();
    const own = Object.entries(fields);
    this.record(0x02, [0, id, 0, this.name(name)]);
    const room = 6 + 9 * Object.keys(statics).length + 5 * own.length;
    this.begin(0x20, [id, 0, parent?.id ?? 0, 0, 0, 0, 0, 0, 0], room);
    this.put(2, 0);
    this.put(2, Object.keys(statics).length);
    for (const [field, target] of Object.entries(statics)) {
      this.putField(field, "object");
      this.put(4, target);
    }
    this.put(2, own.length);
    for (const [field, type] of own) this.putField(field, type);
    this.root("stickyClass", id);
    return { id, fields: [...own, ...(parent?.fields ?? [])] };
  }

  instance(of: DumpedClass, values: Record<string, number> = {}, id = this.newId()): number {
    const length = of.fields.reduce((sum, [, type]) => sum + SIZES[type], 0);
    this.begin(0x21, [id, 0, of.id, length], length);
    for (const [name, type] of of.fields) this.put(SIZES[type], values[name] ?? 0);
    return id;
  }

  array(of: DumpedClass, elements: number[], id = this.newId()): number {
    this.begin(0x22, [id, 0, elements.length, of.id], 4 * elements.length);
    for (const element of elements) this.put(4, element);
    return id;
  }

  bytes(content: Uint8Array): number {
    const id = this.newId();
    this.begin(0x23, [id, 0, content.length], 1 + content.length);
    this.put(1, TYPES.byte);
    new Uint8Array(this.segment.buffer).set(content, this.used);
    this.used += content.length;
    return id;
  }

  finish(): Uint8Array<ArrayBuffer>[] {
    this.endSegment();
    this.record(0x2c, []);
    return this.parts;
  }

  private put(size: 1 | 2 | 4, value: number): void {
    if (size === 1) this.segment.setUint8(this.used, value);
    else if (size === 2) this.segment.setUint16(this.used, value);
    else this.segment.setUint32(this.used, value);
    this.used += size;
  }

  private putField(name: string, type: Type): void {
    this.put(4, this.name(name));
    this.put(1, TYPES[type]);
  }

  /** Starts a heap record, in a segment with room for `more` bytes of it. */
  private begin(tag: number, words: number[], more = 0): void {
    const length = 1 + 4 * words.length + more;
    if (this.used + length > this.segment.byteLength) {
      this.endSegment();
      this.segment = new DataView(new ArrayBuffer(Math.max(length, SEGMENT_BYTES)));
    }
    this.put(1, tag);
    for (const word of words) this.put(4, word);
  }

  private endSegment(): void {
    this.record(0x1c, [], new Uint8Array(this.segment.buffer, 0, this.used));
    this.used = 0;
  }

  private name(text: string): number {
    this.record(0x01, [++this.names], new TextEncoder().encode(text));
    return this.names;
  }

  private record(tag: number, words: number[], rest = new Uint8Array()): void {
    const head = new DataView(new ArrayBuffer(9 + 4 * words.length));
    head.setUint8(0, tag);
    head.setUint32(5, 4 * words.length + rest.length);
    for (const [index, word] of words.entries()) head.setUint32(9 + 4 * index, word);
    this.parts.push(new Uint8Array(head.buffer), rest);
  }
}
