/* The workloads of crates/bench on the Boehm collector: boehm WORKLOAD SIZE HEAP_MIB. */

#define GC_THREADS
#include <gc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LEFT, RIGHT, MIN_DEPTH = 4, MEASURED_CYCLES = 5, ARRAY_LENGTH = 1000000 };

typedef struct Node { struct Node *child[2]; } Node;
typedef struct Entry { struct Entry *child[2]; Node *payload; uint32_t key; } Entry;

static size_t node_size = sizeof(Node);

static uint32_t below(uint32_t limit) {
  static uint32_t seed = 2463534242u;
  seed ^= seed << 13;
  seed ^= seed >> 17;
  seed ^= seed << 5;
  return seed % limit;
}

static double now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static void *out_of_memory(size_t bytes) {
  fprintf(stderr, "no room for %zu bytes\n", bytes);
  exit(1);
}

static Node *pair(void *left, void *right) {
  Node *node = GC_MALLOC(node_size);
  node->child[LEFT] = left;
  node->child[RIGHT] = right;
  return node;
}

static uint32_t nodes_at(int depth) { return (2u << depth) - 1; }

static Node *tree(uint32_t nodes) {
  if (nodes <= 1) return nodes ? GC_MALLOC(node_size) : NULL;
  Node *left = tree(nodes / 2);
  return pair(left, tree((nodes - 1) / 2));
}

static Node *populate(Node *node, int depth) {
  if (depth > 0) {
    for (int side = LEFT; side <= RIGHT; side++) node->child[side] = GC_MALLOC(node_size);
    for (int side = LEFT; side <= RIGHT; side++) populate(node->child[side], depth - 1);
  }
  return node;
}

static uint64_t count(Node *node) {
  if (!node) return 0;
  return node->child[LEFT] ? 1 + count(node->child[LEFT]) + count(node->child[RIGHT]) : 1;
}

static uint64_t binary_trees(int max_depth) {
  uint64_t check = count(tree(nodes_at(max_depth + 1)));
  Node *kept = tree(nodes_at(max_depth));
  for (int depth = MIN_DEPTH; depth <= max_depth; depth += 2)
    for (int left = 1 << (max_depth - depth + MIN_DEPTH); left > 0; left--)
      check += count(tree(nodes_at(depth)));
  return check + count(kept);
}

static uint64_t gcbench(int max_depth) {
  node_size += 2 * sizeof(int32_t);
  uint64_t check = count(tree(nodes_at(max_depth + 2)));
  Node *kept = populate(GC_MALLOC(node_size), max_depth);
  uint32_t *array = GC_MALLOC_ATOMIC(ARRAY_LENGTH * sizeof *array);
  for (int index = 0; index < ARRAY_LENGTH; index++) array[index] = index < ARRAY_LENGTH / 2 ? index : 0;
  for (int depth = MIN_DEPTH; depth <= max_depth; depth += 2) {
    uint32_t trees = 2 * nodes_at(max_depth + 2) / nodes_at(depth);
    for (uint32_t made = 0; made < trees; made++) check += count(populate(GC_MALLOC(node_size), depth));
    for (uint32_t made = 0; made < trees; made++) check += count(tree(nodes_at(depth)));
  }
  for (int index = 0; index < ARRAY_LENGTH; index++) check += array[index];
  GC_reachable_here(array);
  return check + count(kept);
}

static void *payload(int depth) {
  if (depth >= 0) return pair(payload(depth - 1), payload(depth - 1));
  uint32_t *numbers = GC_MALLOC_ATOMIC(10 * sizeof *numbers);
  for (int index = 0; index < 10; index++) numbers[index] = index;
  return numbers;
}

static uint64_t sum_leaves(Node *part, int depth) {
  if (depth < 0) return ((uint32_t *)part)[9];
  return sum_leaves(part->child[LEFT], depth - 1) + sum_leaves(part->child[RIGHT], depth - 1);
}

/* Returns the new root. */
static Entry *splay_to(uint32_t key, Entry *current) {
  Entry header = {0}, *tails[2] = {&header, &header};
  while (current->key != key) {
    int side = key > current->key;
    Entry *child = current->child[side];
    if (child && child->key != key && (key > child->key) == side) {
      current->child[side] = child->child[!side];
      child->child[!side] = current;
      current = child;
    }
    if (!current->child[side]) break;
    tails[!side] = tails[!side]->child[side] = current;
    current = current->child[side];
  }
  for (int side = LEFT; side <= RIGHT; side++) {
    tails[side]->child[!side] = current->child[side];
    current->child[side] = header.child[!side];
  }
  return current;
}

static Entry *with_new_entry(Entry *root) {
  uint32_t key = below(1 << 30);
  while (root && (root = splay_to(key, root))->key == key) key = below(1 << 30);
  Entry *entry = GC_MALLOC(sizeof *entry);
  entry->key = key;
  entry->payload = payload(5);
  if (root) {
    int side = key > root->key;
    entry->child[side] = root->child[side];
    entry->child[!side] = root;
    root->child[side] = NULL;
  }
  return entry;
}

static uint64_t splay(int entries) {
  Entry *root = NULL;
  uint64_t check = 0;
  for (int made = 0; made < entries; made++) root = with_new_entry(root);
  for (int left = entries * 10; left > 0; left--) {
    root = with_new_entry(root);
    Entry *removed = splay_to(below(1 << 30), root);
    root = removed->child[RIGHT];
    if (removed->child[LEFT]) {
      root = splay_to(removed->key, removed->child[LEFT]);
      root->child[RIGHT] = removed->child[RIGHT];
    }
    check += removed->key + sum_leaves(removed->payload, 5);
  }
  return check;
}

static Node *random_graph(uint32_t nodes) {
  Node **all = GC_MALLOC(nodes * sizeof *all);
  uint32_t *cycle = malloc(nodes * sizeof *cycle);
  for (uint32_t index = 0; index < nodes; index++) {
    all[index] = GC_MALLOC(node_size);
    cycle[index] = index;
  }
  for (uint32_t last = nodes - 1; last > 0; last--) {
    uint32_t other = below(last), kept = cycle[last];
    cycle[last] = cycle[other];
    cycle[other] = kept;
  }
  for (uint32_t index = 0; index < nodes; index++)
    *all[index] = (Node){{all[cycle[index]], all[below(nodes)]}};
  Node *first = all[0];
  free(cycle);
  GC_FREE(all);
  return first;
}

static int ascending(const void *a, const void *b) {
  return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static double median_cycle(void) {
  double times[2 + MEASURED_CYCLES];
  for (int cycle = 0; cycle < 2 + MEASURED_CYCLES; cycle++) {
    double started = now_ms();
    GC_gcollect();
    times[cycle] = now_ms() - started;
  }
  qsort(times + 2, MEASURED_CYCLES, sizeof *times, ascending);
  return times[2 + MEASURED_CYCLES / 2];
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const char *workload = argv[1];
  size_t size = atoi(argv[2]), heap = (size_t)atoi(argv[3]) << 20;
  /* Or a 16-byte node takes 32, for the sake of a pointer just past its end. */
  GC_set_all_interior_pointers(0);
  GC_INIT();
  GC_start_mark_threads();
  GC_set_oom_fn(out_of_memory);
  GC_expand_hp(heap - GC_get_heap_size());
  GC_set_max_heap_size(heap);
  GC_set_max_retries(2);

  uint64_t check = 1;
  double started = now_ms(), time;
  if (!strcmp(workload, "mark-tree")) {
    Node *root = tree(size);
    time = median_cycle();
    check = count(root);
  } else if (!strcmp(workload, "mark-graph")) {
    Node *first = random_graph(size);
    time = median_cycle();
    for (Node *node = first->child[LEFT]; node != first; node = node->child[LEFT]) check++;
  } else {
    check = !strcmp(workload, "splay") ? splay(size) : !strcmp(workload, "gcbench") ? gcbench(size) : binary_trees(size);
    time = now_ms() - started;
  }
  printf("{\"check\": %llu, \"time_ms\": %f}\n", (unsigned long long)check, time);
}
