import "../events.js";

declare module "../events.js" {
  interface ViewEvents {
    /** The address, in a frozen live heap, that the user wants to see. */
    "hg-inspect": number;
  }
}
