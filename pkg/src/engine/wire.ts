// Generated from the Rust types by `cargo run -p heapglass-wire`. Do not edit.

export type AllocationState = { thread: string, class: string, size: number, allocator: string, };

export type Allocations = { objects: number, bytes: number, recent: Array<AllocationState>, };

export type BenchSettings = { workload: BenchWorkload, collector: string,
/**
 * The collector's default, if `None`.
 */
android?: string,
/**
 * Such as `64m` or `64MiB`.
 */
heap?: string, markers: number, depth?: number, nodes?: number,
/**
 * Marks with the bare loop instead of a collector.
 */
bare?: boolean, };

export type BenchWorkload = "binary-trees" | "gcbench" | "splay" | "mark-tree" | "mark-graph" | "young" | "pauses";

export type BitField = { high: number, low: number, bits: string, name: Text, meaning: Text, };

export type CardState = "clean" | "aged" | "dirty";

export type ChunkView = { begin: number, size: number, };

export type CollectorChange = { source: string,
/**
 * The flags and statements that the new collector refuses, and that have been taken out.
 */
removed: Array<string>, };

export type CollectorChoice = { name: string,
/**
 * The default of `versions`.
 */
android: string, versions: Array<string>, title: Text,
/**
 * The cycle types that it has without flags.
 */
types: Array<CycleType>, };

/**
 * A row of `heapglass compare --json`.
 */
export type ComparisonRow = { collector: string, android: string, cycles: number, pauses: number,
/**
 * Modelled.
 */
longest_pause_us: number, objects_scanned: number, bytes_copied: number,
/**
 * The most that the spaces held at once, the image apart.
 */
peak_footprint: number,
/**
 * The most bytes that a cycle left behind although the program could not reach them.
 */
floating_garbage: number,
/**
 * Expectations often hold for only some collectors, so this ends no comparison.
 */
error: ScenarioError | null, };

export type Completion = { label: string, detail: Text | null, };

export type Completions = {
/**
 * What has been typed of the word, which a completion replaces.
 */
typed: string, keywords: Array<Completion>,
/**
 * What else fits, which only the run knows.
 */
names: NameKind | null,
/**
 * The list opens by itself. Where a line may end or a new name begin, it waits to be asked.
 */
isOffered: boolean, };

export type CycleOutline = { type: CycleType,
/**
 * `fork` is the compaction or split of the zygote fork itself.
 */
role: "cycle" | "fork",
/**
 * In the order they ran. `art` is the function's name in ART's source.
 */
phases: Array<PhaseOutline>,
/**
 * Inclusive ranges of steps with all threads suspended.
 */
pauses: Array<Steps>, firstStep: number, lastStep: number, };

export type CyclePosition = { index: number, phase: number | null, paused: boolean, };

/**
 * Why a cycle ran.
 */
export type CycleReason = { cycle: number,
/**
 * `ordered`, `allocation`, `concurrent-start` and so on.
 */
trigger: Trigger,
/**
 * The cause as logcat names it.
 */
art: string | null, explanation: Text,
/**
 * `current` is the rung that this cycle is.
 */
ladder: Array<RungView>,
/**
 * How the limit that it ran into was set, if it ran into one.
 */
before: Growth | null,
/**
 * `None` if the scenario ends first.
 */
after: Growth | null, };

export type CycleState = { collector: string, type: CycleType, pauses: number, scanned: Array<string>, freed: Array<string>, moved: Array<string>,
/**
 * How often the program took a barrier's slow path.
 */
slow_paths: number, log: string, };

/**
 * From weakest to strongest.
 */
export type CycleType = "sticky" | "partial" | "full";

export type Decision = { kind: string; after_cycles: number; [key: string]: string | number | boolean | null };

export type Demonstration = { title: Text,
/**
 * Holds nothing from the log.
 */
source: Text,
/**
 * The step before the cycle begins.
 */
step: number, };

/**
 * Classes of one name, from whatever loader.
 */
export type DumpClass = { class: string, objects: number, bytes: number,
/**
 * The union of its objects' retained sets.
 */
retained_bytes?: number, };

export type DumpCleared = { soft: number, weak: number, phantom: number, };

export type DumpCut = { "kind": "reference", holder: DumpId, field: string, } | { "kind": "root", object: DumpId, } | { "kind": "object", object: DumpId, };

export type DumpCycle = { number: number, collector: string, type: CycleType, freed: DumpTally, freed_classes: DumpListing<DumpClass>,
/**
 * The part of `freed` that was strongly reachable until the cuts.
 */
freed_by_cuts: DumpTally, freed_by_cuts_classes: DumpListing<DumpClass>, moved: number, cleared: DumpCleared,
/**
 * Objects that were kept for their finalizers. The next cycle can free them.
 */
finalized: number,
/**
 * Not strongly reachable, and yet not freed.
 */
garbage_left: DumpTally, garbage_left_in_zygote: DumpTally,
/**
 * The part of `garbage_left` that was strongly reachable until the cuts.
 */
cut_garbage_left: DumpTally,
/**
 * The part of that which this cycle kept for finalizers.
 */
cut_garbage_left_for_finalizers: DumpTally, log: string, };

/**
 * One reference, and the object at its far end.
 */
export type DumpEdge = { field: string,
/**
 * `strong`, `class` for a class word, or a referent's kind.
 */
strength: "strong" | "class" | "soft" | "weak" | "finalizer" | "phantom", object: DumpRow, };

export type DumpField = { field: string,
/**
 * A primitive value, or `null`.
 */
value: string | null, strength: "strong" | "class" | "soft" | "weak" | "finalizer" | "phantom" | null, object: DumpRow | null, };

/**
 * An object's id in the file. It is written in hex, since JSON's numbers cannot hold 64 bits.
 */
export type DumpId = string;

/**
 * What real dumps have that they should not.
 */
export type DumpIrregular = { roots_without_object: number, repeated_objects: number, instances_without_class: number, };

/**
 * The first `items` of `total`.
 */
export type DumpListing<T> = { total: number, items: Array<T>, };

export type DumpObject = {
/**
 * `reachable`, `weakly_reachable`, `unreachable` or `freed`.
 */
state: "reachable" | "weakly_reachable" | "unreachable" | "freed", space: SpaceName | null, path: DumpPath | null, dominator: DumpRow | null, dominates: DumpListing<DumpRow>, fields: DumpListing<DumpField>, referrers: DumpListing<DumpEdge>, id: DumpId, kind: "instance" | "object_array" | "primitive_array" | "class",
/**
 * For a class, its own name.
 */
class: string, length: number | null, text: string | null, heap: "image" | "zygote" | "app", bytes: number, retained: DumpTally, };

export type DumpPath = {
/**
 * Empty if the path starts in the image space.
 */
roots: Array<DumpRoot>, start: DumpRow,
/**
 * How many references it has. Of a long path, `steps` leaves out the middle.
 */
length: number,
/**
 * The middle of a long path is left out.
 */
steps: Array<DumpStep>, };

export type DumpRoot = { kind: string, thread: string | null, };

export type DumpRow = { id: DumpId, kind: "instance" | "object_array" | "primitive_array" | "class",
/**
 * For a class, its own name.
 */
class: string, length: number | null, text: string | null, heap: "image" | "zygote" | "app", bytes: number, retained: DumpTally, };

export type DumpStep = {
/**
 * Counts from 1.
 */
number: number, holder: DumpId, field: string,
/**
 * `strong`, `class` for a class word, or a referent's kind.
 */
strength: "strong" | "class" | "soft" | "weak" | "finalizer" | "phantom", object: DumpRow, };

export type DumpSummary = { version: string, id_size: number, objects: number, classes: number, instances: number, object_arrays: number, primitive_arrays: number, irregular: DumpIrregular,
/**
 * All above is of the file. All from here on follows the cuts and cycles.
 */
collector: string, heaps: Partial<Record<"image" | "zygote" | "app", { objects: number; bytes: number }>>, roots: { [key in string]: number }, references: { [key in string]: number }, strongly_reachable: DumpTally, cuts: Array<DumpCut>, };

export type DumpTally = { objects: number, bytes: number, };

export type EditedText = { source: string,
/**
 * The change has been made once this line has run.
 */
lastLine: number, };

export type Explanation = { text: Text,
/**
 * The step that shows it, if one does.
 */
step: number | null, };

/**
 * What `heapglass explore --json` prints. Its keys are public: add, but never change.
 */
export type Exploration = {
/**
 * How many interleavings the runs stand for.
 */
schedules: number, runs: number,
/**
 * False if the budget ran out before there was an answer.
 */
complete: boolean,
/**
 * A scenario that loses an object.
 */
counterexample: string | null, };

export type FieldExplanation = {
/**
 * From the user's log.
 */
printed: string, meaning: Text, };

export type FieldView = {
/**
 * `left`, or `3` for an array element.
 */
name: string,
/**
 * What follows the holder's name in a store: `.left` or `[3]`. Null if it cannot be stored to.
 */
selector: string | null,
/**
 * The word in memory.
 */
value: number, target: number | null,
/**
 * `from-space`: the old copy of a moved object. `dangling`: reclaimed memory.
 */
stale: "from-space" | "dangling" | null,
/**
 * The referent of a `Reference`, which marking does not follow.
 */
weak: boolean,
/**
 * The kind of that `Reference`.
 */
strength: "soft" | "weak" | "finalizer" | "phantom" | null, };

export type FindingExplanation = { title: Text, message: Text, advice: Text, };

/**
 * One moment.
 */
export type Frame = { step: number,
/**
 * The statement that is running or just ran; 0 before the first.
 */
line: number,
/**
 * The thread that took this step.
 */
actor: string, narration: Text,
/**
 * Ids of the objects that this step is about.
 */
touched: Array<number>,
/**
 * Start addresses of the cards that this step is about.
 */
touchedCards: Array<number>,
/**
 * Indexes into `Outline.cycles` and that cycle's `phases`.
 */
cycle: CyclePosition | null, objects: Array<ObjectView>,
/**
 * Live objects left out of `objects`, which holds at most 500.
 */
omittedObjects: number,
/**
 * Empty up to 250 objects. Beyond that, all but a few named ones are in a group.
 */
groups: Array<GroupView>, groupLinks: Array<GroupLink>, roots: Array<RootView>, spaces: Array<SpaceView>, threads: Array<ThreadView>,
/**
 * Mark, allocation and live stacks: whichever this collector uses.
 */
stacks: Array<StackView>,
/**
 * Dalvik's: the end of the bitmap word being walked. What is marked below it is pushed.
 */
finger: number | null,
/**
 * Marked objects from here on are yet to be scanned by that walk.
 */
walked: number | null, cardSize: number, bytesAllocated: number,
/**
 * The logcat lines so far; their durations are modelled. At most the last 50.
 */
log: Array<string>, };

/**
 * The references from one group or object to another, where at least one is a group.
 */
export type GroupLink = { from: number, to: number, count: number, };

/**
 * Objects of one type in one space.
 */
export type GroupView = {
/**
 * Negative, unlike any object's, and the same at every step.
 */
id: number, type: string, space: SpaceName,
/**
 * This is one member's address, which tells spaces of one name apart.
 */
address: number,
/**
 * These five leave out the freed.
 */
count: number, bytes: number, white: number, grey: number, black: number, freed: number,
/**
 * This step is about a member.
 */
touched: boolean, };

export type Growth = { title: Text,
/**
 * `rule` is the formula in words, and `sum` the same with its numbers.
 */
terms: Array<GrowthTerm>, remark: Text | null, };

/**
 * One line of the sum.
 */
export type GrowthTerm = { key: string, name: Text,
/**
 * In words, and then with the numbers.
 */
rule: Text | null, sum: string | null, bytes: number, size: string, };

/**
 * The whole heap on one scale.
 */
export type HeapMap = { cellSize: number, bytesAllocated: number, footprint: number, growthLimit: number,
/**
 * In the order of the frame's.
 */
spaces: Array<SpaceMap>, };

export type HeapMapCell = {
/**
 * The bytes that objects take, and how many of those are of marked objects.
 */
filled: number, marked: number,
/**
 * Whether it touches a card that is dirty or aged.
 */
dirty: boolean, };

/**
 * At most 1024 cells per space; each is a density from 0 to 255.
 */
export type HeatMap = {
/**
 * Several maps can be named `allocation`; `begin` tells them apart.
 */
space: SpaceName, begin: number, bytesPerCell: number,
/**
 * Live bits, or without a live bitmap how full the space is.
 */
live: Uint8Array,
/**
 * Mark bits, or for a region space the share that is from-space.
 */
mark: Uint8Array, dirtyCards: Uint8Array, regions: boolean, hasLiveBitmap: boolean, };

export type Hop = {
/**
 * How many objects before this one are left out.
 */
skipped: number,
/**
 * The field that leads here from the object before.
 */
field: string | null, id: number, label: string, };

export type Insertion = { "made": EditedText } | "in-block" | "indivisible";

export type InspectedObject = { address: number, class: string, size: number, liveBit: boolean | null, markBit: boolean, card: CardState, forwardedTo: number | null,
/**
 * The first few that are not null.
 */
references: Array<number>, moreReferences: number, };

/**
 * One cell of a heat map, with a page of the objects that start in it.
 */
export type Inspection = { space: SpaceName, begin: number, end: number,
/**
 * `None` where the space has no live bitmap.
 */
liveBits: number | null, markBits: number, cardSize: number, dirtyCards: number, agedCards: number,
/**
 * Of the region that the first listed object is in.
 */
region: "free" | "to-space" | "from-space" | "unevac-from-space" | null, objectCount: number,
/**
 * How many of them come before `objects`.
 */
skipped: number, objects: Array<InspectedObject>,
/**
 * What to ask for to get the pages on either side.
 */
previous: number | null, next: number | null, };

/**
 * What would come of starting with some settings.
 */
export type LiveCheck = { problem: Text | null,
/**
 * The limit in force, which a flag may have set in place of `heap_mib`.
 */
growthLimit: number | null,
/**
 * The flags that size the heap, as they would be. Empty if there is a problem.
 */
sizing: Array<string>, };

export type LiveConfig = { collector: string,
/**
 * The collector's default, if `None`.
 */
android?: string,
/**
 * 1 to 4.
 */
mutators: number,
/**
 * 1 to 4, the GC daemon included.
 */
markers: number,
/**
 * 8 to 256. The workload keeps about a quarter of it reachable.
 */
heapMiB: number,
/**
 * As in a scenario's `flags` statement. They override Live's own.
 */
flags?: string, seed: number,
/**
 * One of the apps, in place of the self-checking trees.
 */
app?: string, };

export type LiveCycle = { type: CycleType, cause: string, endMs: number, totalMs: number, pausesMs: Array<number>,
/**
 * Objects scanned by each marker.
 */
scannedByMarker: Array<number>,
/**
 * Mutator operations completed while the collector was tracing or copying.
 */
operationsWhileTracing: number, log: string, };

export type LivePhase = { title: Text, art: string, paused: boolean, };

export type LiveSample = {
/**
 * These two are read from the running runtime, not from the settings.
 */
collector: string, android: string,
/**
 * Without the time spent frozen.
 */
elapsedMs: number,
/**
 * Every thread stands still, and `inspect` can be asked.
 */
frozen: boolean, bytesAllocated: number, targetFootprint: number,
/**
 * Null if the collector is not concurrent.
 */
concurrentStart: number | null, growthLimit: number,
/**
 * The nodes of the checked trees; `None` for an app.
 */
objectsKept: number | null,
/**
 * `None` until an app has run out of memory.
 */
restarts: Restarts | null,
/**
 * Passes of `-Xgc:preverify` and `-Xgc:postverify`.
 */
verifications: number, verificationFailure: string | null, phase: LivePhase | null,
/**
 * The mutators, and then the daemons.
 */
threads: Array<LiveThread>,
/**
 * The cycles that ended since the last sample, but for any that was frozen.
 */
cycles: Array<LiveCycle>, maps: Array<HeatMap>, };

/**
 * After the threads stop, every reachable object is checked against what was stored.
 */
export type LiveSummary = { cycles: number, operations: number, objectsChecked: number,
/**
 * Null if the graph is intact.
 */
damage: string | null, };

export type LiveThread = { name: string, state: string, operations: number, };

/**
 * Each column has an entry for each of a process's rows, in bytes and microseconds, or NaN.
 */
export type LogChart<Column> = { isTimed: boolean,
/**
 * Counted from a midnight if `isTimed`, and otherwise the line's number.
 */
at: Column, used: Column, footprint: Column, pause: Column, wait: Column, oom: Column, };

export type LogFinding = { kind: string, explanation: FindingExplanation,
/**
 * How many support it.
 */
lines: number, support: Array<LogRow>, };

export type LogLine = { fields: Array<FieldExplanation>,
/**
 * A scenario that runs the same kind of cycle.
 */
demonstration: Demonstration | null, };

export type LogProcess = { id: number, name: Text, events: number, findings: number, };

export type LogRow = {
/**
 * Null for a line that could not be read.
 */
event: number | null, line: number, text: string,
/**
 * The runtime's own text begins here, in UTF-16 units.
 */
start: number, };

export type LogSummary = { lines: number, events: number, unreadable: number,
/**
 * The most troubled first.
 */
processes: Array<LogProcess>, limits: Array<Text>, };

export type Loss = { object: string, hidden_by: StoreState | null, message: string, };

export type Measurement = { workload: BenchWorkload,
/**
 * `None` for the bare loop, as is `android`.
 */
collector: string | null, android: string | null, markers: number, heap_bytes: number, check: number, time_ms: number, cycles: Spread, pauses: Spread,
/**
 * The bitmaps and cards of all the memory that was ever in use.
 */
side_table_bytes: number, mark_stack_bytes: number, allocation_stack_bytes: number, };

/**
 * Raw tables for a range of addresses.
 */
export type MemoryWindow = { begin: number, end: number, words: Uint32Array,
/**
 * This and `mark` have a 0 or a 1 for each 8 bytes.
 */
live: Uint8Array, mark: Uint8Array,
/**
 * A card is 0 if clean, 0x70 if dirty, and 0x6f if aged.
 */
cards: Uint8Array, };

export type ModUnionEntry = { card: number, targets: Array<number>, };

export type ModUnionView = { kind: "reference-cache" | "card-set", entries: Array<ModUnionEntry>, };

export type NameKind = "variable" | "field" | "version";

export type ObjectState = { "state": "live", address: number, size: number, space: SpaceName, card: CardState, refs: { [key in string]: string }, hash?: number, locked_by?: string, } | { "state": "freed" };

export type ObjectView = {
/**
 * Stays the same across steps and moves.
 */
id: number,
/**
 * `A`; `A#1` once the name has gone to a newer object; for a class, its name; `F.finalizer`.
 */
label: string,
/**
 * How a statement can name it now; null if the program cannot.
 */
handle: string | null, type: string,
/**
 * A class object. It belongs in the memory view, not in the graph.
 */
isClass: boolean,
/**
 * `freed` and `lost` objects stay in the frame until the statement after their cycle.
 */
state: "live" | "freed" | "lost", address: number, size: number, space: SpaceName,
/**
 * Null outside a cycle.
 */
colour: "white" | "grey" | "black" | null,
/**
 * In a space that the running cycle leaves alone.
 */
immune: boolean,
/**
 * Allocated since the last cycle began; where objects are promoted, not promoted yet.
 */
young: boolean,
/**
 * Where its old copy, with the forwarding address, still lies.
 */
forwardedFrom: number | null,
/**
 * Where it is about to slide to, while its own lock word says so.
 */
forwardsTo: number | null,
/**
 * This cycle has given it a new address.
 */
moved: boolean,
/**
 * The group that stands for it in the graph.
 */
group: number | null, lockWord: number, lockWordMeaning: Text, liveBit: boolean, markBit: boolean, card: CardState,
/**
 * Every reference field; for an array the first 8 elements and up to 64 non-null ones.
 */
fields: Array<FieldView>, };

export type ObjectWord = { offset: number, value: number, role: "header" | "reference" | "data", name: Text, target: WordTarget | null, };

export type ObjectWords = { id: number,
/**
 * The first 24.
 */
words: Array<ObjectWord>, omittedBytes: number, lockWord: Array<BitField>,
/**
 * That of its old copy, while there is one.
 */
oldLockWord: Array<BitField> | null, };

export type OpenedLog = { "refusal": Text } | { "summary": LogSummary };

/**
 * A whole run at a glance.
 */
export type Outline = {
/**
 * The last step. A scenario that does not parse has only step 0, an empty heap.
 */
steps: number, collector: string, android: string,
/**
 * The cycle types of the collector as it is at the end, flags included.
 */
types: Array<CycleType>,
/**
 * The safeguards that the collector relies on.
 */
safeguards: Array<Safeguard>, collectors: Array<CollectorChoice>, cycles: Array<CycleOutline>,
/**
 * The mutators, the GC daemon, then the markers that took a step.
 */
lanes: Array<ThreadLane>,
/**
 * A lane's stretch may span gaps of this many steps. 0 unless there would be over 20,000.
 */
laneSlack: number, forked: boolean,
/**
 * The runtime has started a cycle, and the statements have run out before its end.
 */
endsInTriggeredCycle: boolean,
/**
 * Every label, local, root and class name in the source, to pick a fresh one.
 */
names: Array<string>, problem: Problem | null, warnings: Array<Warning>, text: TextOutline,
/**
 * The text with the options' collector written into it, if they name one.
 */
portableSource: string | null, };

export type PhaseOutline = { title: Text, art: string, firstStep: number, paused: boolean, };

export type Problem = {
/**
 * `input`: the scenario is wrong. `failure`: an expectation, a loss or an uncaught OOM.
 */
kind: ProblemKind, message: Text, line: number, column: number, length: number, };

export type ProblemKind = "input" | "failure";

export type RegionView = { begin: number, top: number, end: number, state: "allocated" | "large" | "large-tail", type: "to-space" | "from-space" | "unevac-from-space",
/**
 * Null while unknown.
 */
liveBytes: number | null, newlyAllocated: boolean,
/**
 * The thread whose TLAB this is.
 */
tlabOf: string | null, };

/**
 * How often an app's thread has run out of memory and started again.
 */
export type Restarts = { count: number, lastError: string, };

export type RootView = {
/**
 * `drop NAME` removes it.
 */
name: string,
/**
 * `local`, `static`, `jni-global` and so on. An `int` has a target only if stacks are conservative.
 */
kind: string,
/**
 * It keeps nothing alive.
 */
weak: boolean, thread: string | null, target: number | null,
/**
 * The group of its target.
 */
group: number | null, };

export type RunOptions = {
/**
 * Overrides the scenario's `collector` statement.
 */
collector?: string,
/**
 * Picks the schedule of each `gc race`, and the sizes in each `workload`.
 */
seed?: number,
/**
 * Has the checker look at everything after every step.
 */
check?: boolean, };

/**
 * The slots fill a run up to its end; its header has the rest.
 */
export type RunView = { begin: number, end: number, slotSize: number,
/**
 * They fill the run up to its end; the header has the rest.
 */
slots: number, freeSlots: number, threadLocal: boolean, };

/**
 * One rung of the allocation ladder.
 */
export type Rung = "wait" | "sticky" | "partial" | "full" | "grow" | "clear-soft" | "compact" | "normal-space";

export type RungView = {
/**
 * `None` for the `OutOfMemoryError` at the top.
 */
rung: Rung | null, action: Text, outcome: Text, succeeded: boolean,
/**
 * The rung that this cycle is.
 */
current: boolean, };

/**
 * A part of a collector that a scenario can switch off, to see why it is there.
 */
export type Safeguard = "write-barrier" | "read-barrier" | "remark" | "mod-union";

export type ScenarioError = { line: number, column: number, message: string, };

export type SpaceMap = {
/**
 * This equals the `begin` of its `SpaceView`.
 */
begin: number, reserved: number, objects: number,
/**
 * At most 96: the bytes of objects, those of marked objects, and whether a card is not clean.
 */
cells: Array<HeapMapCell>, };

export type SpaceName = "image" | "zygote" | "allocation" | "non-moving" | "large-object";

export type SpaceView = {
/**
 * Several spaces can be named `allocation`. An object is in the one that has its address.
 */
name: SpaceName,
/**
 * Tells apart spaces of one name.
 */
role: Text | null, allocator: "none" | "dlmalloc" | "rosalloc" | "bump-pointer" | "region" | "map" | "free-list", begin: number,
/**
 * The end of the part in use; equal to `begin` while empty.
 */
end: number, retention: "never" | "full" | "always", immune: boolean,
/**
 * The mark bitmap is an alias of the live bitmap.
 */
bound: boolean,
/**
 * Region and bump-pointer spaces have a mark bitmap only.
 */
hasLiveBitmap: boolean,
/**
 * In a bitmap word, bit 31 stands for the lowest address, not bit 0.
 */
highBitFirst: boolean,
/**
 * The first 256 that are not free.
 */
regions: Array<RegionView>,
/**
 * RosAlloc's first 256.
 */
runs: Array<RunView>,
/**
 * `None` unless threads allocate here by TLAB.
 */
tlabs: Array<TlabView> | null,
/**
 * `None` unless the space is compacted page by page.
 */
pageSize: number | null,
/**
 * The first 256 free chunks of a malloc space.
 */
freeChunks: Array<ChunkView>,
/**
 * The first 256 pages not compacted yet. They read as zeros, though objects have addresses there.
 */
missingPages: Array<ChunkView>,
/**
 * Null if the space has no table. `targets` are addresses; a card set has none.
 * An old generation's card set is its remembered set.
 */
modUnion: ModUnionView | null, };

export type Spread = { count: number, median_ms: number, max_ms: number, total_ms: number, };

export type StackView = { kind: "mark" | "allocation" | "live", title: Text, size: number,
/**
 * Ids of the top 32 entries, topmost last.
 */
top: Array<number>, };

/**
 * The object that `heapglass run --json` prints.
 */
export type State = { objects: { [key in string]: ObjectState }, cycles: Array<CycleState>, enqueued: Array<string>, finalized: Array<string>, lost: Array<string>, error: ScenarioError | null,
/**
 * These two hold the last thousand.
 */
logcat: Array<string>,
/**
 * The last thousand.
 */
decisions: Array<Decision>,
/**
 * Present if there are any: for each table, the labels in it.
 */
system_weaks?: Partial<Record<"jni_weak_globals" | "interned_strings" | "monitors", string[]>>,
/**
 * Present once `track on` has seen an allocation.
 */
allocations?: Allocations,
/**
 * Present if there are any: for each of `lost`, the store that hid it.
 */
losses?: Array<Loss>,
/**
 * Present if there are any: the first hundred.
 */
violations?: Array<Violation>,
/**
 * Present if there are any.
 */
warnings?: Array<ScenarioError>, };

/**
 * An inclusive range of steps.
 */
export type Steps = { firstStep: number, lastStep: number, };

export type StoreState = { line: number, store: string, disabled: string | null, };

/**
 * Why an object is still in the heap.
 */
export type Survival = { id: number,
/**
 * `reachable`, `floating`, `held-by-zygote` and so on.
 */
reason: SurvivalReason, title: Text, explanation: Text,
/**
 * The root at which `path` starts, if it starts at one.
 */
origin: Text | null,
/**
 * `skipped` objects are left out before this one; `field` leads here from the one before.
 */
path: Array<Hop>,
/**
 * The step at which the cycle marked it, where that is the reason. `path` is as it was then.
 */
markedAt: number | null, };

export type SurvivalReason = "reachable" | "conservative" | "class-loader" | "finalizer-list" | "awaiting-finalizer" | "finalizable" | "soft" | "immune" | "held-by-image" | "held-by-zygote" | "old" | "held-by-old" | "born-during-cycle" | "floating" | "measured" | "unmarked" | "uncollected";

export type SwitchEdit = { "made": EditedText } | { "insert": string };

/**
 * A sentence for users, in English and Simplified Chinese. Never markup.
 */
export type Text = { en: string, zh: string, };

/**
 * What the page shows of a text beside its run. Lines count from 1.
 */
export type TextOutline = {
/**
 * The line of the first `gc race`.
 */
race: number | null,
/**
 * The lines that start with `expect`.
 */
expectations: Array<number>,
/**
 * For each line that ends in a comment, the line and how many code points come before that.
 */
comments: Array<[number, number]>,
/**
 * Each `disable` and `enable` has its line, its safeguard, and whether it disables that.
 */
switches: Array<[number, string, boolean]>, };

/**
 * The steps that one thread took.
 */
export type ThreadLane = { name: string, role: "mutator" | "daemon" | "marker",
/**
 * The steps that were statements.
 */
program: Array<Steps>,
/**
 * The steps that were the collector's work, of which a mutator does some too.
 */
collector: Array<Steps>, };

export type ThreadView = { name: string,
/**
 * ART's name: `Runnable`, `Suspended`, `Native`, `Waiting`, `WaitingPerformingGc`, …
 */
state: string, suspendCount: number,
/**
 * `suspend`, `checkpoint`.
 */
requests: Array<string>, };

export type TlabView = { thread: string, begin: number, top: number, };

export type TokenKind = "comment" | "keyword" | "field" | "option";

export type Trigger = "ordered" | "explicit" | "concurrent-start" | "allocation" | "native" | "transition" | "compaction" | "before-fork" | "fork";

export type Violation = { rule: string, step: number, line: number, message: string, };

/**
 * Something that runs, and is probably not what its author meant.
 */
export type Warning = { message: Text, line: number, column: number, length: number, };

export type WordTarget = { id: number, label: string, };
