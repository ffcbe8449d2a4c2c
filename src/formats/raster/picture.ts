/** A small RGB canvas with lettering, and its encoding as PNG. */
import { crc32, deflateSync } from "node:zlib";

export type Colour = readonly number[];

/** Five by seven dots: a character, then each row as a digit in base 32. Letters are capitals. */
const GLYPHS = new Map(
  ("0ehjlphe 14c4444e 2eh1248v 3u11e11u 426aiv22 5vgu11he 668guhhe 7v124888 8ehhehhe 9ehhf12c " +
    "Aehhvhhh Buhhuhhu Cehggghe Duhhhhhu Evgguggv Fvgguggg Gehgnhhf Hhhhvhhh Ie44444e J72222ic " +
    "Khikokih Lggggggv Mhrllhhh Nhhpljhh Oehhhhhe Puhhuggg Qehhhlid Ruhhukih Sfgge11u Tv444444 " +
    "Uhhhhhhe Vhhhhha4 Whhhllrh Xhha4ahh Yhha4444 Zv1248gv .00000cc ,0000c48 -000e000 +044v440 " +
    "_000000v :0cc0cc0 /11248gg (2488842 )8422248 %op248j3 ?eh12404").split(" ")
    .map((glyph) => [glyph[0], [...glyph.slice(1)].map((row) => parseInt(row, 32))]),
);
const DOT = 2;
export const LETTER_WIDTH = 6 * DOT;
export const LETTER_HEIGHT = 7 * DOT;

export class Picture {
  /** Rows as PNG wants them: a filter byte, then the pixels. */
  readonly #bytes: Uint8Array;

  constructor(readonly width: number, readonly height: number) {
    this.#bytes = new Uint8Array(height * (1 + 3 * width)).fill(255);
    for (let y = 0; y < height; y++) this.#bytes[y * (1 + 3 * width)] = 0;
  }

  fill(x: number, y: number, width: number, height: number, colour: Colour): void {
    for (let row = y; row < Math.min(this.height, y + height); row++) {
      for (let col = x; col < Math.min(this.width, x + width); col++) {
        this.#bytes.set(colour, row * (1 + 3 * this.width) + 1 + 3 * col);
      }
    }
  }

  write(x: number, y: number, text: string): void {
    [...text.normalize("NFD").replace(/\p{M}/gu, "").toUpperCase()].forEach((letter, i) => {
      if (letter === " ") return;
      (GLYPHS.get(letter) ?? GLYPHS.get("?")!).forEach((dots, row) => {
        for (let col = 0; col < 5; col++) {
          if (dots & 16 >> col) {
            this.fill(x + i * LETTER_WIDTH + col * DOT, y + row * DOT, DOT, DOT, [40, 40, 40]);
          }
        }
      });
    });
  }

  toPng(): Uint8Array {
    const words = (...values: number[]): Buffer =>
      Buffer.from(Uint32Array.from(values).buffer).swap32();
    const chunk = (name: string, data: Uint8Array): Buffer[] => {
      const body = Buffer.concat([Buffer.from(name), data]);
      return [words(data.length), body, words(crc32(body))];
    };
    return Buffer.concat([
      words(0x89504e47, 0x0d0a1a0a),
      ...chunk(
        "IHDR",
        Buffer.concat([words(this.width, this.height), Uint8Array.of(8, 2, 0, 0, 0)]),
      ),
      ...chunk("IDAT", deflateSync(this.#bytes)),
      ...chunk("IEND", new Uint8Array()),
    ]);
  }
}
