/** Help on the public functions, read from their own comments, which the manual is also made from. */

/** One public function, as its comment describes it. */
export interface Topic {
  name: string;
  signature: string;
  about: string;
  example: string;
}

const SOURCES = ["fitting", "predicting", "inspecting", "reporting"];
const DOCUMENTED =
  /\/\*\*\n((?: \*.*\n)+?) \*\/\nexport (?:async )?function (\w+)(\([^]*?) \{\n(?= {2}(?:check|const|using))/g;

/** Reads the library's source afresh. Only a function with an `@example` can be a topic. */
export function topics(): Topic[] {
  return SOURCES.flatMap((source) => {
    const text = Deno.readTextFileSync(new URL(`../api/${source}.ts`, import.meta.url));
    return [...text.matchAll(DOCUMENTED)].map(([, comment, name, rest]) => {
      const [about, example] = comment.replace(/^ \* ?/gm, "").split("@example\n");
      return {
        name,
        signature: name + rest,
        about: about.trim().replaceAll("\n", " "),
        example: example.trim(),
      };
    });
  });
}
