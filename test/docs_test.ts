import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { shellWord } from "../src/base/text.ts";
import { COMMAND, Folder, root } from "./support/cli.ts";

const read = (page) => readFileSync(join(root, page), "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, block]) =>
    block
  );

Deno.test("the tutorial's commands run, and print what it shows", () => {
  using folder = new Folder();
  const alias = `climspline() { ${COMMAND.map(shellWord).join(" ")} "$@"; }\n`;
  const out = folder.tool("sh", "-ec", alias + blocksOf("docs/tutorial.md", "sh").join(""));
  for (const line of blocksOf("docs/tutorial.md", "text").join("").trim().split("\n")) {
    assert.ok(out.includes(line), line);
  }
  assert.match(out, /^Niwot Ridge,-105.59,40.05,3528,1\d\.\d+,0\.\d+$/m);
  assert.ok(folder.has("colorado/tmax.tif") && folder.has("colorado/tmax.png"));
});

Deno.test("the scripting page's first lines run", () => {
  using folder = new Folder("colorado");
  const { out } = folder.run(["repl"], { input: blocksOf("docs/scripting.md", "ts")[0] });
  assert.match(out, /^RTGCV of jan\n[^]*\n054734 /);
});

Deno.test("the generated pages are up to date", () => {
  using folder = new Folder();
  folder.tool(...COMMAND.slice(0, -1), join(root, "scripts", "write_docs.ts"), "--check");
});

Deno.test("every link in the manual leads to a page and a heading", () => {
  for (
    const page of [
      "README.md",
      ...readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md")).map((name) =>
        `docs/${name}`
      ),
    ]
  ) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert.ok(existsSync(join(root, target)), `${page}: ${file}`);
      const anchors = anchor && read(target).match(/^#+ .*/gm)
        .map((heading) => heading.toLowerCase().replace(/^#+ |[^\w -]/g, "").replaceAll(" ", "-"));
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${file}#${anchor}`);
    }
  }
});
