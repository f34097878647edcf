import sheet from "./editor.css?inline";

export { Editor } from "./editor.js";
/** For the document or shadow root that holds an editor inside a `.scenario`. */
export const editorStyles: string = sheet;
