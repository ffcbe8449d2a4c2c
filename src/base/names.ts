/** Comparing names, and finding the one that was mistyped. */

const LONGEST_COMPARED = 80;
/** A name is close with one slip in this many letters. */
const LETTERS_A_SLIP = 3;

/** Insertions, deletions, changes and swaps of neighbouring letters. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    const above = rows[i - 1];
    for (let j = 1; j <= b.length; j++) {
      const change = a[i - 1] === b[j - 1] ? 0 : 1;
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + change);
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

/** The name most like the one typed, if any is close. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const start = typed.toLowerCase().slice(0, LONGEST_COMPARED);
  const distances = names.map((name) => editDistance(start, name.toLowerCase()));
  const least = Math.min(...distances);
  const allowed = Math.max(1, Math.ceil(typed.length / LETTERS_A_SLIP));
  return least <= allowed ? names[distances.indexOf(least)] : undefined;
}

/** A name with letter case and spacing evened out. */
export function foldName(name: string): string {
  return name.trim().normalize().replace(/\s+/g, " ").toLowerCase();
}

/** Whether two column names are the same but for letter case. */
export function sameName(a: string, b: string): boolean {
  return foldName(a) === foldName(b);
}

/** A column's name in lower case, without accents, and without a unit or a remark in brackets. */
export function plainName(name: string): string {
  return name.normalize("NFKD").replace(/\p{M}/gu, "").replace(/ *[([【].*[)\]】] *$/, "").trim()
    .toLowerCase();
}
