/** A table of any length that can be sorted, filtered and narrowed to some of its rows. */
import { bold, dim, printable, remembered, type Size } from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import { Cursor } from "./cursor.ts";
import { TextInput } from "./text_input.ts";

/** What a listing lists. */
export interface ListingOptions<Row> {
  noun: string;
  /** The same array, for as long as nothing has changed. */
  all(): Row[];
  /** What the filter looks in. */
  textOf(row: Row): string;
  /** The first is the order of `all`. */
  orders: Record<string, (a: Row, b: Row) => number>;
  onMove?(): void;
  /** What a second click does. */
  open?(): unknown;
}

/** Its owner passes on `keys`, `isTyping` and `type`. */
export class Listing<Row> {
  readonly cursor: Cursor;
  readonly #filter = new TextInput();
  readonly #listed = remembered<Row[]>();
  #isFiltering = false;
  #order = 0;
  #only?: (row: Row) => boolean;

  constructor(readonly options: ListingOptions<Row>) {
    this.cursor = new Cursor(() => this.rows.length, options.onMove);
  }

  get #orderName(): string {
    return Object.keys(this.options.orders)[this.#order];
  }

  /** Those that are listed, in order. */
  get rows(): Row[] {
    const { textOf, orders } = this.options;
    const all = this.options.all();
    const wanted = this.#filter.value.toLowerCase();
    return this.#listed([all, this.#order, wanted, this.#only], () => {
      const chosen = this.#only ? all.filter(this.#only) : all;
      const found = chosen.filter((row) => !wanted || textOf(row).toLowerCase().includes(wanted));
      return this.#order === 0 ? found : found.sort(orders[this.#orderName]);
    });
  }

  get selected(): Row | undefined {
    return this.rows[Math.min(this.cursor.index, this.rows.length - 1)];
  }

  get isTyping(): boolean {
    return this.#isFiltering;
  }

  /** "3 of 222, by sign". */
  get note(): string {
    return this.cursor.note + (this.#order > 0 ? `, by ${this.#orderName}` : "");
  }

  type(key: Key): boolean {
    const before = this.#filter.value;
    const isUsed = this.#filter.handle(key);
    if (this.#filter.value !== before) this.cursor.choose(0);
    return isUsed;
  }

  /** Lists every row again, and keeps the selection. */
  widen(): void {
    const { selected } = this;
    this.#isFiltering = false;
    this.#filter.value = "";
    this.#only = undefined;
    if (selected !== undefined) this.cursor.moveTo(this.rows.indexOf(selected));
  }

  /** Lists only some rows, until Esc. */
  narrow(only: (row: Row) => boolean): void {
    this.widen();
    this.#only = only;
    this.cursor.choose(0);
  }

  /** Selects a row, even one that was filtered out. Returns whether there is such a row. */
  select(isWanted: (row: Row) => boolean): boolean {
    if (!this.rows.some(isWanted)) this.widen();
    const index = this.rows.findIndex(isWanted);
    if (index >= 0) this.cursor.moveTo(index);
    return index >= 0;
  }

  #filterLines(width: number): string[] {
    if (this.#isFiltering) return [`/${this.#filter.view(width - 1)}`];
    if (this.#filter.value) return [`/${printable(this.#filter.value)}`];
    return this.#only ? [dim("Those in the notice; Esc: all")] : [];
  }

  /** The rows that fit under the filter and a header. */
  visible({ width, height }: Size): Row[] {
    const room = height - 1 - this.#filterLines(width).length;
    return this.cursor.visible(room).map((index) => this.rows[index]);
  }

  /** The filter, a header, and the rows in view. */
  view(size: Size, header: string, draw: (row: Row, isSelected: boolean) => string): string[] {
    const { cursor, rows } = this;
    const above = [...this.#filterLines(size.width), bold(` ${header}`)];
    const lines = cursor.visible(size.height - above.length).map((index) =>
      cursor.clickable(draw(rows[index], index === cursor.index), index, this.options.open)
    );
    return [...above, ...lines];
  }

  #sort(): void {
    this.#order = (this.#order + 1) % Object.keys(this.options.orders).length;
    this.cursor.choose(0);
  }

  /** Those that end the filter. They must come before any other use of Enter or Esc. */
  filterKeys(): Binding[] {
    return [{
      keys: ["enter"],
      label: "done",
      help: "Stop typing the filter",
      when: () => this.#isFiltering,
      run: () => this.#isFiltering = false,
    }, {
      keys: ["esc"],
      label: "show all",
      help: "Clear the filter",
      when: () => this.#isFiltering || this.#filter.value !== "" || this.#only !== undefined,
      run: () => this.widen(),
    }];
  }

  keys(): Binding[] {
    const { noun, orders } = this.options;
    return [{
      keys: ["s"],
      label: "sort",
      help: `Sort the ${noun}s by ${Object.keys(orders).join(", ")}`,
      run: () => this.#sort(),
    }, {
      keys: ["/"],
      label: "filter",
      help: `Filter the ${noun}s by some text in their names`,
      run: () => this.#isFiltering = true,
    }, ...this.cursor.keys(noun)];
  }
}
