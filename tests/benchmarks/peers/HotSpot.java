import java.util.Arrays;

/** The workloads of crates/bench on the JVM: HotSpot WORKLOAD SIZE. */
public final class HotSpot {
  static final int MIN_DEPTH = 4, MEASURED_CYCLES = 5, KEYS = 1 << 30;

  static class Node {
    Node left, right;

    Node(Node left, Node right) {
      this.left = left;
      this.right = right;
    }
  }

  static final class WideNode extends Node {
    int i, j;

    WideNode(Node left, Node right) {
      super(left, right);
    }
  }

  record Pair(Object left, Object right) {}

  static final class Entry {
    Entry left, right;
    Object payload;
    int key;
  }

  static int seed = (int) 2463534242L;

  static int below(int limit) {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    return Integer.remainderUnsigned(seed, limit);
  }

  static int nodesAt(int depth) {
    return (2 << depth) - 1;
  }

  static Node tree(int nodes) {
    if (nodes <= 1) return nodes == 0 ? null : new Node(null, null);
    Node left = tree(nodes / 2), right = tree((nodes - 1) / 2);
    return new Node(left, right);
  }

  static Node wideTree(int depth) {
    if (depth == 0) return new WideNode(null, null);
    Node left = wideTree(depth - 1), right = wideTree(depth - 1);
    return new WideNode(left, right);
  }

  static Node populate(Node node, int depth) {
    if (depth > 0) {
      node.left = new WideNode(null, null);
      node.right = new WideNode(null, null);
      populate(node.left, depth - 1);
      populate(node.right, depth - 1);
    }
    return node;
  }

  static int count(Node node) {
    if (node == null) return 0;
    return node.left == null ? 1 : 1 + count(node.left) + count(node.right);
  }

  static long binaryTrees(int maxDepth) {
    long check = count(tree(nodesAt(maxDepth + 1)));
    Node kept = tree(nodesAt(maxDepth));
    for (int depth = MIN_DEPTH; depth <= maxDepth; depth += 2)
      for (int left = 1 << (maxDepth - depth + MIN_DEPTH); left > 0; left--)
        check += count(tree(nodesAt(depth)));
    return check + count(kept);
  }

  static long gcbench(int maxDepth) {
    long check = count(wideTree(maxDepth + 2));
    Node kept = populate(new WideNode(null, null), maxDepth);
    int[] array = new int[1_000_000];
    for (int index = 0; index < array.length / 2; index++) array[index] = index;
    for (int depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
      int trees = 2 * nodesAt(maxDepth + 2) / nodesAt(depth);
      for (int made = 0; made < trees; made++) check += count(populate(new WideNode(null, null), depth));
      for (int made = 0; made < trees; made++) check += count(wideTree(depth));
    }
    for (int number : array) check += number;
    return check + count(kept);
  }

  static Object payload(int depth) {
    if (depth >= 0) return new Pair(payload(depth - 1), payload(depth - 1));
    int[] numbers = new int[10];
    for (int index = 0; index < 10; index++) numbers[index] = index;
    return numbers;
  }

  static long sumLeaves(Object part) {
    return part instanceof Pair pair ? sumLeaves(pair.left) + sumLeaves(pair.right) : ((int[]) part)[9];
  }

  /** Returns the new root. */
  static Entry splayTo(int key, Entry current) {
    Entry header = new Entry(), smaller = header, larger = header;
    while (current.key != key) {
      if (key < current.key) {
        Entry child = current.left;
        if (child != null && key < child.key) {
          current.left = child.right;
          child.right = current;
          current = child;
        }
        if (current.left == null) break;
        larger = larger.left = current;
        current = current.left;
      } else {
        Entry child = current.right;
        if (child != null && key > child.key) {
          current.right = child.left;
          child.left = current;
          current = child;
        }
        if (current.right == null) break;
        smaller = smaller.right = current;
        current = current.right;
      }
    }
    smaller.right = current.left;
    larger.left = current.right;
    current.left = header.right;
    current.right = header.left;
    return current;
  }

  static Entry withNewEntry(Entry root) {
    Entry entry = new Entry();
    entry.key = below(KEYS);
    while (root != null && (root = splayTo(entry.key, root)).key == entry.key) entry.key = below(KEYS);
    entry.payload = payload(5);
    if (root != null && entry.key < root.key) {
      entry.left = root.left;
      entry.right = root;
      root.left = null;
    } else if (root != null) {
      entry.right = root.right;
      entry.left = root;
      root.right = null;
    }
    return entry;
  }

  static long splay(int entries) {
    Entry root = null;
    long check = 0;
    for (int made = 0; made < entries; made++) root = withNewEntry(root);
    for (int left = entries * 10; left > 0; left--) {
      root = withNewEntry(root);
      Entry removed = splayTo(below(KEYS), root);
      root = removed.right;
      if (removed.left != null) {
        root = splayTo(removed.key, removed.left);
        root.right = removed.right;
      }
      check += removed.key + sumLeaves(removed.payload);
    }
    return check;
  }

  static Node randomGraph(int nodes) {
    Node[] all = new Node[nodes];
    int[] cycle = new int[nodes];
    Arrays.setAll(all, index -> new Node(null, null));
    Arrays.setAll(cycle, index -> index);
    for (int last = nodes - 1; last > 0; last--) {
      int other = below(last), kept = cycle[last];
      cycle[last] = cycle[other];
      cycle[other] = kept;
    }
    for (int index = 0; index < nodes; index++) {
      all[index].left = all[cycle[index]];
      all[index].right = all[below(nodes)];
    }
    return all[0];
  }

  static long medianCycle() {
    long[] times = new long[2 + MEASURED_CYCLES];
    for (int cycle = 0; cycle < times.length; cycle++) {
      long started = System.nanoTime();
      System.gc();
      times[cycle] = System.nanoTime() - started;
    }
    Arrays.sort(times, 2, times.length);
    return times[2 + MEASURED_CYCLES / 2];
  }

  public static void main(String[] arguments) {
    String workload = arguments[0];
    int size = Integer.parseInt(arguments[1]);
    long check = 1, started = System.nanoTime(), nanos;
    if (workload.equals("mark-tree")) {
      Node root = tree(size);
      nanos = medianCycle();
      check = count(root);
    } else if (workload.equals("mark-graph")) {
      Node first = randomGraph(size);
      nanos = medianCycle();
      for (Node node = first.left; node != first; node = node.left) check++;
    } else {
      check = workload.equals("splay") ? splay(size) : workload.equals("gcbench") ? gcbench(size) : binaryTrees(size);
      nanos = System.nanoTime() - started;
    }
    System.out.println("{\"check\": " + check + ", \"time_ms\": " + nanos / 1e6 + "}");
  }
}
