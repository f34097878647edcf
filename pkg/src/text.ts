import type { Text } from "./engine/types.js";

export type Language = keyof Text;
export type Say = (text: Text) => string;

export function text(en: string, zh: string): Text {
  return { en, zh };
}
