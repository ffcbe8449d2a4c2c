/** The page and the figures, as a browser shows them. */
import assert from "node:assert/strict";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { FONTS, widthOfText } from "../../src/formats/figure/markup.ts";
import { load, saveFigure } from "../../src/mod.ts";
import { CHART_KINDS } from "../../src/report/charts/mod.ts";
import { HELD_OUT_KINDS } from "../../src/report/figures/kinds.ts";
import { Folder, testWith, TMAX } from "../support/cli.ts";

const MARKUP = `</title></svg><b id=typed>&amp; 'a' ]]>`;

const ARIMO = "npm:@expo-google-fonts/arimo@0.4.3";

/** The files of each font, plain and bold. Arimo has Arial's widths, and DejaVu Sans is far wider. */
const FONT_FILES = {
  "Arimo": () =>
    ["400Regular", "700Bold"].map((face) =>
      fileURLToPath(import.meta.resolve(`${ARIMO}/${face}/Arimo_${face}.ttf`))
    ),
  "DejaVu Sans": (folder) => {
    const installed = folder.tool("fc-list", "--format=%{file}\\n").split("\n");
    return ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf"].map((name) =>
      installed.find((file) => basename(file) === name) ??
        assert.fail(`Cannot find ${name}; install fonts-dejavu-core`)
    );
  },
};

/** A browser that has this one font, whatever the machine has. */
async function openBrowser(folder, font) {
  const { chromium } = await import("playwright-core");
  const executablePath = folder.tool("sh", "-c", "command -v chromium").trim();
  for (const file of FONT_FILES[font](folder)) {
    folder.write(`${font}/${basename(file)}`, Deno.readFileSync(file));
  }
  const FONTCONFIG_FILE = folder.write(
    `${font}.conf`,
    `<fontconfig><dir>${folder.at(font)}</dir><cachedir>${
      folder.at("cache")
    }</cachedir></fontconfig>`,
  );
  return chromium.launch({ executablePath, env: { ...Deno.env.toObject(), FONTCONFIG_FILE } });
}

/** The families in which the browser drew the first such element. */
async function fontsOf(page, selector) {
  const tools = await page.context().newCDPSession(page);
  await tools.send("DOM.enable");
  await tools.send("CSS.enable");
  const { root } = await tools.send("DOM.getDocument");
  const { nodeId } = await tools.send("DOM.querySelector", { nodeId: root.nodeId, selector });
  const { fonts } = await tools.send("CSS.getPlatformFontsForNode", { nodeId });
  return fonts.map(({ familyName }) => familyName);
}

function testInEachFont(name, test) {
  for (const font of Object.keys(FONT_FILES)) {
    testWith("chromium", `${name}, in ${font}`, () => test(font));
  }
}

/** Runs in the browser: the words that are cut off, lie over others, or are too small to read. */
function faultsInLayout() {
  const faults = [];
  for (const box of document.querySelectorAll("html, .wide, pre")) {
    if (box.scrollWidth > box.clientWidth) faults.push(`scrolls: ${box.textContent.slice(0, 40)}`);
  }
  for (const svg of document.querySelectorAll("svg")) {
    const edge = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => {
      return { words: text.textContent, box: text.getBoundingClientRect() };
    });
    if (edge.width / svg.viewBox.baseVal.width < 0.75) faults.push("too small");
    texts.forEach(({ words, box }, t) => {
      const room = [
        box.left - edge.left,
        edge.right - box.right,
        box.top - edge.top,
        edge.bottom - box.bottom,
      ];
      if (Math.min(...room) < 0) faults.push(`cut off: ${words}`);
      for (const other of texts.slice(0, t)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > 1 && down > 1) faults.push(`${words} lies over ${other.words}`);
      }
    });
  }
  return faults;
}

/** A model whose title, first surface and one bad station are all named in markup. */
function fitMarkedUp(folder) {
  const table = folder.text("tmax.csv").replace(",jan,", `,${MARKUP},`)
    .replace("050109,-103.15,40.15,1385", `${MARKUP},-103.15,40.15,2885`);
  folder.write(
    "tmax.csv",
    table.replace(",elevation,", ",elevation,first,").replace(/^(.*?,.*?,.*?,\d+),/gm, "$1,1,"),
  );
  folder.ok("fit", "tmax.csv", ...TMAX, "-v", "first:dec", "--title", MARKUP, "-o", "a.model");
}

testInEachFont(
  "the page asks for nothing, fits a laptop and a phone, and keeps text as text",
  async (font) => {
    using folder = new Folder("colorado");
    fitMarkedUp(folder);
    folder.ok("report", "a.model", "--dem", "dem.asc", "--surfaces", "1,2,jul", "-o", "a.html");
    await using browser = await openBrowser(folder, font);
    for (const width of [1366, 360]) {
      const page = await browser.newPage({ viewport: { width, height: 768 } });
      const heard = [];
      page.on("console", (message) => heard.push(message.text()));
      page.on("pageerror", (error) => heard.push(error.message));
      page.on("request", (request) => heard.push(request.url()));
      const address = pathToFileURL(folder.at("a.html")).href;
      await page.goto(address);
      assert.deepEqual(heard, [address]);
      assert.deepEqual(await fontsOf(page, "td"), [font]);
      assert.deepEqual(await page.evaluate(faultsInLayout), [], `at ${width}`);
      assert.ok(await page.locator("figure svg").count() >= 16);
      assert.equal(await page.title(), MARKUP);
      assert.equal(await page.locator("#typed").count(), 0);
      assert.ok((await page.locator("li b").allTextContents()).includes(MARKUP));
      assert.ok((await page.locator("svg text").allTextContents()).includes(MARKUP));
    }
  },
);

testInEachFont("every chart is a sound SVG, at a column's width and a page's", async (font) => {
  using folder = new Folder("colorado");
  fitMarkedUp(folder);
  const model = await load(folder.at("a.model"));
  await using browser = await openBrowser(folder, font);
  const page = await browser.newPage();
  for (const chart of [...CHART_KINDS, ...HELD_OUT_KINDS]) {
    for (const width of [85, 170]) {
      const output = folder.at(`${chart}${width}.svg`);
      const surface = chart === "scores" ? undefined : 2;
      await saveFigure(model, chart, { surface, dem: folder.at("dem.asc"), width, output });
      await page.goto(pathToFileURL(output).href);
      const found = await page.evaluate(() => ({
        isSound: !document.querySelector("parsererror"),
        millimetres: Math.round(document.documentElement.width.baseVal.value * 25.4 / 96),
      }));
      assert.deepEqual(found, { isSound: true, millimetres: width }, chart);
      assert.deepEqual(await fontsOf(page, "text"), [font]);
      assert.deepEqual(await page.evaluate(faultsInLayout), [], `${chart} at ${width}`);
    }
  }
});

testInEachFont("no letter is wider than the room that it is given", async (font) => {
  using folder = new Folder();
  await using browser = await openBrowser(folder, font);
  const page = await browser.newPage();
  const ascii = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i));
  const letters = [...ascii, ..."°−±…²ρéßæŒΩЖЩю"];
  const size = 1000;
  for (const isBold of [false, true]) {
    const widths = await page.evaluate(([letters, face]) => {
      const context = document.createElement("canvas").getContext("2d");
      context.font = face;
      return letters.map((letter) => context.measureText(letter).width);
    }, [letters, `${isBold ? "bold" : ""} ${size}px ${FONTS}`]);
    const wider = letters.filter((letter, i) => widths[i] > widthOfText(letter, { size, isBold }));
    assert.deepEqual(wider, [], `bold: ${isBold}`);
  }
});
