/** Small operations on plain objects. */

/** Without the properties that are undefined. */
export function compact<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined)) as T;
}

/** JSON that is the same for equal values: keys are sorted, and `false` counts as omitted. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, each) => {
    if (typeof each !== "object" || each === null || Array.isArray(each)) return each;
    const entries = Object.entries(each).filter(([, own]) => own !== false);
    return Object.fromEntries(entries.sort(([a], [b]) => a < b ? -1 : 1));
  });
}

/** A function that gives one and the same object for all that are equal. */
export function sharing<T>(): (value: T) => T {
  const known = new Map<string, T>();
  return (value) => {
    const key = canonical(value);
    if (!known.has(key)) known.set(key, value);
    return known.get(key)!;
  };
}
