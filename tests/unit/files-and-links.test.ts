import { expect, test } from "vitest";
import { decodeShare, encodeShare, ShareError } from "../../pkg/src/share";
import { decodeScenario } from "../../pkg/src/state/decode";

const SOURCE = "new 对象\ngc\n";

test("a file reads the same in every encoding", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const gbk = Buffer.concat([
    Buffer.from("new "),
    Buffer.from("b6d4cff3", "hex"),
    Buffer.from("\ngc\n"),
  ]);
  const forms = [SOURCE, `\uFEFF${SOURCE}`].flatMap((text) => [
    Buffer.from(text),
    utf16(text),
    utf16(text).swap16(),
  ]);
  for (const bytes of [...forms, gbk]) expect(decodeScenario(bytes)).toBe(SOURCE);
});

test("a file that is no text is refused", () => {
  expect(decodeScenario(Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"))).toBeNull();
});

test("a link gives back its text and step, and one that is cut short is refused", async () => {
  const fragment = await encodeShare({ source: SOURCE, step: 3 });
  expect(await decodeShare(fragment)).toEqual({ source: SOURCE, step: 3 });
  await expect(decodeShare(fragment.slice(0, -6))).rejects.toThrow(ShareError);
});
