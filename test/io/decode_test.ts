import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { printable, splitLines } from "../../src/base/text.ts";
import { decodeText, readText } from "../../src/io/decode.ts";
import { findInput, resolveInput, resolveOutput } from "../../src/io/paths.ts";
import { raw, refusal, scratch, utf8 } from "../formats/support.ts";

Deno.test("Unicode text decodes with or without a byte-order mark", () => {
  const text = "id,lon\nZürich 北京,8.5\n";
  for (const marked of [text, `\ufeff${text}`]) {
    const little = () => Buffer.from(marked, "utf16le");
    for (const bytes of [utf8(marked), little(), little().swap16()]) {
      assert.equal(decodeText(bytes, "f"), text);
    }
  }
});

Deno.test("code pages are told apart, or named", () => {
  assert.equal(
    decodeText(raw("M\xfcnchen Concei\xe7\xe3o 5\xb0C \x80"), "f"),
    "München Conceição 5°C €",
  );
  assert.equal(
    decodeText(raw("\xb1\xb1\xbe\xa9 116.4\n\xc9\xcf\xba\xa3A 121.5"), "f"),
    "北京 116.4\n上海A 121.5",
  );
  assert.equal(decodeText(raw("\xd2\xee\xec\xf1\xea 85.0"), "f"), "Томск 85.0");
  assert.equal(decodeText(raw("\xa3\xf3d\x9f"), "f", { encoding: "windows-1250" }), "Łódź");
});

Deno.test("any line ends and Ctrl-Z give the same lines", () => {
  for (const end of ["\n", "\r\n", "\r", "\r\r\n"]) {
    assert.deepEqual(splitLines(decodeText(utf8(`a${end}${end}b${end}\x1a`), "f")), ["a", "", "b"]);
  }
});

Deno.test("what is not text is refused by kind", () => {
  assert.throws(
    () => decodeText(raw("PK\x03\x04..."), "a.xlsx"),
    refusal(/a.xlsx.*save the sheet as CSV/),
  );
  assert.throws(() => decodeText(raw("1 2\n3 4\0\0\0\0"), "f"), refusal(/line 2.*binary/));
  assert.throws(() => decodeText(raw("\xff\xfea\0b"), "f"), refusal(/cut short/));
  assert.throws(() => readText(import.meta.dirname), refusal(/is a folder/));
});

Deno.test("control codes are made visible", () => {
  assert.equal(printable("é\x1b[2J\x9b\u202e\n"), "é\\x1b[2J\\x9b\\u202e\\x0a");
});

Deno.test("Windows names resolve where only one file can be meant", () => {
  using folder = scratch({ "Data/Rain.DAT": "", "twin.dat": "", "TWIN.dat": "" });
  const { path } = folder;
  for (const name of ["data\\rain.dat", '".\\DATA\\Rain.DAT" ', "D:\\work\\data\\rain.dat"]) {
    assert.equal(
      Deno.statSync(resolveInput(name, path)).ino,
      Deno.statSync(`${path}/Data/Rain.DAT`).ino,
    );
  }
  assert.equal(findInput("snow.dat", path), undefined);
  assert.throws(() => resolveInput("snow.dat", path), refusal(/snow.dat/));
  assert.throws(() => resolveOutput("D:\\other\\x.sur", path), refusal(/Windows folder/));
  if (folder.list().length < 3) return; // This disk ignores letter case.
  assert.equal(resolveOutput("DATA\\New.sur", path), `${path}/Data/New.sur`);
  assert.equal(resolveOutput("C:\\work\\data\\x.sur", path), `${path}/Data/x.sur`);
  assert.equal(resolveInput("twin.dat", path), `${path}/twin.dat`);
  assert.throws(() => resolveInput("Twin.dat", path), refusal(/TWIN.dat and .*twin.dat/));
});
