import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { ByteDecoder } from "../../host/decoding/byte-decoder.js";
import { checkEncoding } from "../../host/decoding/encodings.js";
import { decodeSavedText } from "../../host/decoding/saved-text.js";
import { Utf16Decoder } from "../../host/decoding/utf16-decoder.js";

const hex = (digits: string): Buffer => Buffer.from(digits, "hex");
const wide = (text: string): Buffer => Buffer.from(text, "utf16le");

function chunks(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
}

/** What each call gives, and then the end. As in a capture, ASCII has no code page and the buffer is reused. */
function decode(calls: Buffer[], codePage: number, encoding?: string): string[] {
  const decoder = new ByteDecoder(encoding);
  const texts = calls.map((call) => {
    const bytes = Buffer.from(call);
    const text = decoder.write(bytes, bytes.every((byte) => byte < 0x80) ? 0 : codePage);
    bytes.fill(0x21);
    return text;
  });
  return [...texts, decoder.end()];
}

describe("detection", () => {
  describe.each([1, 2, 3, 4096])("with %i bytes a call", (size) => {
    test.each([
      ["utf8", 437, "кошка 日本国 😀 é\r\n"],
      ["utf8", 932, "\ufeff€ first\n"],
      ["utf8", 65001, "€€\n"],
      ["cp1252", 1252, "Größe: 5 € café\r\n"],
      ["cp437", 437, "╔══╗ é\r\n"],
      ["cp866", 866, "кошка рада\r\n"],
      ["cp932", 932, "日本語 ソ表\r\n"],
      ["gb18030", 54936, "请按任意键 😀\r\n"],
      ["utf16le", 437, "\ufeffкошка 日本国 😀\r\n"],
    ])("%s under code page %i gives %j", (charset, codePage, text) => {
      const texts = decode(chunks(iconv.encode(text, charset), size), codePage);
      expect(texts.pop()).toBe("");
      expect(texts.join("")).toBe(text.replace("\ufeff", ""));
    });
  });

  describe.each([2, 4096])("UTF-16 without a mark, %i bytes a call", (size) => {
    test.each(["кошка 日本国\r\n", "plain\n", "日本国\r\n", "日本国\n", "😀 ok\r\n", "кошка", "a上本\r\nひらがな\r\n"])(
      "gives %j at once",
      (text) => {
        const texts = decode(chunks(wide(text), size), 437);
        expect(texts.pop()).toBe("");
        expect(texts.join("")).toBe(text);
      },
    );
  });

  test("a program may switch to UTF-16 and back, within a call too", () => {
    const calls = [Buffer.from("one\r\n"), wide("два 三\r\n"), Buffer.from("fünf\r\n")];
    expect(decode(calls, 437)).toEqual(["one\r\n", "два 三\r\n", "fünf\r\n", ""]);
    expect(decode([Buffer.concat(calls)], 437)).toEqual(["one\r\nдва 三\r\nfünf\r\n", ""]);
  });

  test.each(["> ", "ok", "Press any key to continue . . . ", "hello!\n\0", "abc\0", "\x1b[0m\x07\b"])(
    "the ASCII %j is neither held back nor taken for UTF-16",
    (text) => {
      expect(decode([Buffer.from(text)], 437)).toEqual([text, ""]);
    },
  );

  test.each([
    [850, "Drücken Sie eine beliebige Taste . . . "],
    [936, "请按任意键继续. . . "],
    [866, "Для продолжения нажмите любую клавишу . . . "],
  ])("a prompt in code page %i is not held back", (codePage, prompt) => {
    expect(decode([iconv.encode(prompt, `cp${codePage}`)], codePage)).toEqual([prompt, ""]);
  });

  test.each([[["93", "fa"]], [["93fa"]]])("the code page may change in mid-run, after the calls %j", (calls) => {
    const decoder = new ByteDecoder();
    const before = calls.map((call) => decoder.write(hex(call), 932)).join("");
    expect(before + decoder.write(hex("82"), 437) + decoder.end()).toBe("日é");
  });

  test("lines in UTF-8 and in the code page may alternate", () => {
    const bytes = Buffer.concat([Buffer.from("é\n"), hex("e9210a"), Buffer.from("кошка\n")]);
    expect(decode([bytes], 1252).join("")).toBe("é\né!\nкошка\n");
  });

  test("half a double-byte character does not swallow the line end after it", () => {
    expect(decode([hex("93"), hex("0a")], 932).join("")).toBe("\ufffd\n");
  });

  test("an unknown code page is read as 437", () => {
    expect(decode([hex("61820a")], 57002).join("")).toBe("aé\n");
  });

  test("a character that is unfinished at the end is not dropped", () => {
    expect(decode([hex("61e282")], 65001)).toEqual(["a", "\ufffd"]);
    expect(decode([hex("636166e9")], 1252)).toEqual(["", "café"]);
  });

  test("any bytes give well-formed text", () => {
    const codePage = fc.constantFrom(0, 437, 932, 1200, 65000, 65001, 54936, 1);
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x0a, 0x0d, 0xd8, 0xdc, 0xfe, 0xff));
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.array(byte), codePage)), (calls) => {
        const decoder = new ByteDecoder();
        const texts = calls.map(([bytes, page]) => decoder.write(Buffer.from(bytes), page));
        expect([...texts, decoder.end()].every((text) => text.isWellFormed())).toBe(true);
      }),
      { seed: 4, numRuns: 1000 },
    );
  });
});

test.each([
  ["1251", "cp1251", "Рё"],
  ["utf-16le", "utf16le", "本😀"],
  ["utf-16be", "utf16be", "本😀"],
])("a given encoding %s overrules detection", (name, charset, text) => {
  expect(decode(chunks(iconv.encode(text, charset), 1), 437, name).join("")).toBe(text);
});

test("a surrogate pair is joined across calls, and lone halves are replaced", () => {
  const decoder = new Utf16Decoder();
  const texts = ["a\ud83d", "", "\ude00b", "\ude00c\ud83d", "d\ud83d"].map((text) => decoder.write(text));
  expect([...texts, decoder.end()]).toEqual(["a", "", "😀b", "\ufffdc", "\ufffdd", "\ufffd"]);
});

describe("encoding names", () => {
  test.each([
    "1252",
    "cp1252",
    "Windows-1252",
    "utf8",
    "UTF-8-BOM",
    "utf-16le",
    "Unicode",
    "cp65001",
    "cp28591",
    "koi8-r",
  ])("%s is accepted", (name) => expect(() => checkEncoding(name, "--encoding")).not.toThrow());

  test.each(["", "klingon", "hex", "utf-7", "constructor", "99"])(
    "%j is refused with the option and examples",
    (name) => {
      expect(() => checkEncoding(name, "--encoding")).toThrow(/^--encoding: unknown encoding .* utf-8, .* 1252/);
    },
  );
});

describe("saved files", () => {
  const content = '{ "failOn": ["échec 失敗"] }\r\n';

  test.each(["utf8", "utf16le", "utf16be"])("%s reads the same with and without a mark", (charset) => {
    expect(decodeSavedText(iconv.encode(content, charset), "p.json")).toBe(content);
    expect(decodeSavedText(iconv.encode(`\ufeff${content}`, charset), "p.json")).toBe(content);
  });

  test("an empty file is empty text", () => {
    expect(decodeSavedText(Buffer.alloc(0), "p.json")).toBe("");
  });

  test("a legacy code page is refused with the file, the line and the cure", () => {
    expect(() => decodeSavedText(hex("7b0ae9"), "p.json")).toThrow(/^p\.json: line 2 .* Save it as UTF-8/);
  });
});
