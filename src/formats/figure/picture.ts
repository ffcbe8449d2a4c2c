/** Turns an SVG into a PNG, with its own font, so that it looks the same on any machine. */
import { initWasm, Resvg } from "npm:@resvg/resvg-wasm@2.6.2";
// Naming one of the font's files is what makes Deno fetch its package.
import "npm:@expo-google-fonts/arimo@0.4.3/package.json" with { type: "json" };
import { listOf } from "../../base/text.ts";
import { rgbPng } from "./png.ts";

/** What journals ask for. */
const DOTS_AN_INCH = 300;
/** What an SVG is measured in. */
export const PIXELS_AN_INCH = 96;
const FONT = "npm:@expo-google-fonts/arimo@0.4.3";
const FACES = ["400Regular", "700Bold"];
/** Letters of other scripts than the font's. */
const UNDRAWN =
  /(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Common}])\p{L}|\p{Emoji_Presentation}/gu;

function readPackaged(name: string): Uint8Array<ArrayBuffer> {
  return Deno.readFileSync(new URL(import.meta.resolve(name)));
}

await initWasm(readPackaged("npm:@resvg/resvg-wasm@2.6.2/index_bg.wasm"));
const fontBuffers = FACES.map((face) => readPackaged(`${FONT}/${face}/Arimo_${face}.ttf`));

/** The PNG, and a warning if some letters are not in the font. */
export function pictureOf(svg: string): { bytes: Uint8Array; warnings: string[] } {
  using freeing = new DisposableStack();
  const free = (each: { free(): void }): void => each.free();
  const options = {
    font: { fontBuffers, defaultFontFamily: "Arimo" },
    fitTo: { mode: "zoom", value: DOTS_AN_INCH / PIXELS_AN_INCH },
    background: "white",
  } as const;
  const image = freeing.adopt(freeing.adopt(new Resvg(svg, options), free).render(), free);
  const undrawn = [...new Set(svg.match(UNDRAWN))];
  const warning = `The PNG's font has no ${listOf(undrawn, " ")}; plot -o NAME.svg can show them.`;
  return {
    bytes: rgbPng(image.width, image.pixels, DOTS_AN_INCH),
    warnings: undrawn.length > 0 ? [warning] : [],
  };
}
