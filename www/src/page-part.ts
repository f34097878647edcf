export { messageOf, PagePart } from "heapglass/playground";
