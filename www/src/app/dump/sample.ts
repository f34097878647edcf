/** A made-up app with the classic leak: each activity adds a listener to a static list, for good. */

import { type DumpedClass, HprofWriter } from "./hprof-writer.js";

const object = "object";

function times(count: number, make: (index: number) => number): number[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** `leaked` is the id of a destroyed activity. */
export function sampleDump(): { file: File; leaked: string } {
  const out = new HprofWriter();
  const [listeners, preloaded, finalizers] = [out.newId(), out.newId(), out.newId()];

  out.enterHeap("image");
  const base = out.defineClass("java.lang.Object");
  const define = (
    name: string,
    fields: Record<string, "object" | "int" | "boolean">,
    parent = base,
  ) => out.defineClass(name, { parent, fields });
  const array = define("java.lang.Object[]", {});
  const text = define("java.lang.String", { count: "int", value: object });
  const arrayList = define("java.util.ArrayList", { elementData: object, size: "int" });
  const thread = define("java.lang.Thread", { name: object });
  const reference = define("java.lang.ref.Reference", { referent: object });
  const weak = define("java.lang.ref.WeakReference", {}, reference);
  const soft = define("java.lang.ref.SoftReference", {}, reference);
  const finalizer = out.defineClass("java.lang.ref.FinalizerReference", {
    parent: reference,
    fields: { next: object, zombie: object },
    statics: { head: finalizers },
  });
  const activity = define("android.app.Activity", { mDecor: object, mDestroyed: "boolean" });
  const view = define("android.view.View", { mContext: object });
  const group = define("android.view.ViewGroup", { mChildren: object }, view);
  const textView = define("android.widget.TextView", { mText: object }, view);
  const imageView = define("android.widget.ImageView", { mBitmap: object }, view);
  const picture = define("android.graphics.Bitmap", { mBuffer: object, mWidth: "int" });
  const stream = define("java.io.FileInputStream", { path: object });
  const activityThread = define("android.app.ActivityThread", { mActivities: object });
  out.defineClass("android.content.res.Resources", { statics: { sPreloaded: preloaded } });

  const string = (value: string) =>
    out.instance(text, { count: value.length, value: out.bytes(new TextEncoder().encode(value)) });
  const list = (items: number[], id?: number) =>
    out.instance(arrayList, { elementData: out.array(array, items), size: items.length }, id);
  const bitmap = (mWidth: number) =>
    out.instance(picture, { mWidth, mBuffer: out.bytes(new Uint8Array(4 * mWidth ** 2)) });
  const referTo = (kind: DumpedClass, referent: number) => out.instance(kind, { referent });
  times(1500, (index) => string(`android.name${index}`));

  out.enterHeap("zygote");
  list(
    times(60, () => bitmap(24)),
    preloaded,
  );
  times(40, (index) => string(`left over from start-up ${index}`));

  out.enterHeap("app");
  const gallery = define("com.example.gallery.GalleryActivity", { thumbnails: object }, activity);
  const listener = define("com.example.gallery.GalleryActivity$1", { this$0: object });
  out.defineClass("com.example.gallery.SyncService", { statics: { listeners } });
  const activities = times(4, (index) => {
    const mContext = out.newId();
    const rows = times(120, (row) => {
      const mText = string(`IMG_${2000 + row}.jpg`);
      // What each frame drew and dropped.
      times(3, (frame) => string(`${row} of 120, frame ${frame}`));
      return out.instance(textView, { mContext, mText });
    });
    const photo = out.instance(imageView, { mContext, mBitmap: bitmap(256) });
    const mDecor = out.instance(group, { mContext, mChildren: out.array(array, [photo, ...rows]) });
    const thumbnails = list(times(6, () => referTo(soft, bitmap(32))));
    return out.instance(gallery, { mDecor, thumbnails, mDestroyed: Number(index < 3) }, mContext);
  });
  list(
    activities.map((this$0) => out.instance(listener, { this$0 })),
    listeners,
  );
  out.root("local", out.instance(activityThread, { mActivities: list(activities.slice(-1)) }));
  out.root("thread", out.instance(thread, { name: string("main") }));
  out.root("jniGlobal", list(activities.map((each) => referTo(weak, each))));
  const unclosed = out.instance(stream, { path: string("/sdcard/DCIM/IMG_2000.jpg") });
  out.instance(finalizer, { referent: unclosed }, finalizers);

  return {
    file: new File(out.finish(), "gallery-sample.hprof"),
    leaked: `0x${activities[0]?.toString(16)}`,
  };
}
