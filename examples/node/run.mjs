import { createHeap } from "heapglass";

const heap = await createHeap();
const state = await heap.run(`
  new App View Ping Pong
  App.left = View
  Ping.next = Pong
  Pong.next = Ping
  drop View Ping Pong
  gc full
`);
if (state.error) throw new Error(state.error.message);
console.log(`freed: ${state.cycles[0].freed.join(" ")}`);
