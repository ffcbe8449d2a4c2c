/** The grammar that every kind of well-known text shares: KEYWORD["text", 1, WORD, INNER[...]]. */

/** A keyword and what its brackets hold. */
export class WktNode {
  /** Its texts, numbers and bare words, in order. */
  readonly values: string[] = [];
  readonly children: WktNode[] = [];

  constructor(readonly keyword: string) {}

  get name(): string {
    return this.values[0] ?? "";
  }

  /** NaN if there is no such number. */
  number(index: number): number {
    return Number(this.values[index] || NaN);
  }

  all(keyword: RegExp): WktNode[] {
    return this.children.filter((child) => keyword.test(child.keyword));
  }

  first(keyword: RegExp): WktNode | undefined {
    return this.all(keyword)[0];
  }

  /** Its own EPSG code, not that of a part. */
  get code(): number | undefined {
    const authority = this.all(/^(AUTHORITY|ID)$/).find(({ name }) => /^epsg$/i.test(name));
    return authority?.number(1) || undefined;
  }
}

const TOKEN = /"((?:[^"]|"")*)"|(\w+)\s*[[(]|([\])])|([^\s,"[\]()]+)/g;
/** Real systems nest less than half as deep. */
const MOST_DEPTH = 20;

/** The first node in a text, or nothing if its brackets do not close. */
export function parseWktSyntax(text: string): WktNode | undefined {
  const open: WktNode[] = [];
  for (const [, quoted, keyword, closing, word] of text.matchAll(TOKEN)) {
    const parent = open.at(-1);
    if (keyword) {
      const node = new WktNode(keyword.toUpperCase());
      parent?.children.push(node);
      if (open.push(node) > MOST_DEPTH) return undefined;
    } else if (!parent) {
      return undefined;
    } else if (closing) {
      open.pop();
      if (open.length === 0) return parent;
    } else {
      parent.values.push(word ?? quoted.replaceAll('""', '"'));
    }
  }
  return undefined;
}
