/** The words that may come next, by what the line holds so far. */

const CYCLES = "sticky young partial full";
const ROOTS = `static local jni-global jni-weak jni-local jni-monitor jni-pin monitor native-stack thread-block
  thread-object pending-exception sticky-class interned-string debugger vm-internal`;
const PHASES = `pause bind-bitmaps age-cards swap-stacks mark-roots mod-union mark-live-stack scan-cards
  mark pre-clean remark dirty-cards final-mark references unload-classes unmark sweep swap-bitmaps
  copy-live-bits clear-cards finger to-space remembered-sets swap-spaces assign-addresses
  update-references slide initialize measure flip flip-roots grey-immune scan-immune shared-stack
  exclusive-stack disable-marking verify live-bytes clear-from-space whiten allocate-black prepare
  remap compact promote compact-zygote create-zygote-space`;
const FLAGS = `-Xms -Xmx -XX:HeapGrowthLimit= -XX:HeapMinFree= -XX:HeapMaxFree=
  -XX:HeapTargetUtilization= -XX:LowMemoryMode -XX:ParallelGCThreads= -XX:ConcGCThreads= -XX:UseTLAB
  -XX:LargeObjectSpace= -XX:BackgroundGC= -XX:EnableHSpaceCompactForOOM
  -XX:DisableHSpaceCompactForOOM -Xgc:postverify -Xgc:noprecise -Xgc:generational_cmc
  -XX:+DisableExplicitGC -XX:LargeObjectThreshold= -XX:NonMovingSpaceCapacity=
  -XX:LongPauseLogThreshold= -XX:LongGCLogThreshold= -XX:ForegroundHeapGrowthMultiplier=`;
const TYPES =
  "Node Object String byte int WeakReference SoftReference PhantomReference ClassLoader";

interface Traits {
  /** The line may end here, so a space alone opens no list that Enter would pick from. */
  optional?: true;
  /** A name fits as well. */
  orName?: true;
}

const FOLLOWERS: [RegExp, string, Traits?][] = [
  [/^gc $/i, `${CYCLES} start finish race clear-soft`],
  [/^gc (start|race) $/i, CYCLES],
  [/^gc ((start|race) )?(sticky|young|partial|full) $/i, "clear-soft", { optional: true }],
  [/^step $/i, "to until"],
  [/^step to $/i, PHASES],
  [/^step until $/i, "scanned"],
  [/^scale $/i, "toy device"],
  [/^barrier $/i, "baker table-lookup brooks"],
  [/^flags $/i, FLAGS],
  [/^flags .* $/i, FLAGS, { optional: true }],
  [/^track $/i, "on off"],
  [/^workload $/i, "scrolling bitmaps leak soft-cache start-up"],
  [/^root $/i, ROOTS],
  [/^let \S+ ?= ?$/i, "get", { optional: true, orName: true }],
  [/^int \S+ ?= ?$/i, "address"],
  [/^load \S+ $/i, "by"],
  [/^(dis|en)able $/i, "write-barrier read-barrier remark mod-union"],
  [/^expect $/i, "live freed moved unmoved space card scanned lost cleared enqueued finalized oom"],
  [/^expect card \S+ $/i, "clean dirty aged"],
  [/^expect space \S+ $/i, "image zygote allocation non-moving large-object"],
  [/^new .* in $/i, "image non-moving"],
  [/^new .*: ?$/i, TYPES],
  [/^new .*: ?\S+ $/i, "finalizable in", { optional: true }],
];

/** Undefined where only a name fits. */
export function followersOf(before: string): ({ words: string[] } & Traits) | undefined {
  const line = before.trimStart().replace(/\s+/g, " ");
  const [, words, traits] = FOLLOWERS.find(([pattern]) => pattern.test(line)) ?? [];
  return words === undefined ? undefined : { words: words.split(/\s+/), ...traits };
}
