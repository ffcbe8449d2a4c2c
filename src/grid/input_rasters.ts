/** The rasters that a model's inputs come from: named now, or remembered from its fit. */
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { sameName } from "../base/names.ts";
import { type Notice, warning } from "../base/notice.ts";
import { listOf, printable } from "../base/text.ts";
import { splitRasterName } from "../formats/raster/mod.ts";
import type { Crs } from "../geo/crs/crs.ts";
import { type RasterReader, readerOfWindows } from "../geo/raster.ts";
import { lowestWithin } from "../geo/valley_floor.ts";
import { hasChanged, nearName } from "../io/checksums.ts";
import { findInput } from "../io/paths.ts";
import { type InputFile, readEntryOf } from "../model/history/entries.ts";
import { Bindings } from "../model/inputs.ts";
import { crsOfStations, elevationInput } from "../model/place.ts";
import type { Spec } from "../model/spec.ts";
import { VALLEY_FLOOR, valleyOf } from "../model/valley.ts";
import { inSystem, namesRaster, Rasters } from "./rasters.ts";

/** A raster's values times a constant. */
function scaled(reader: RasterReader, factor: number): RasterReader {
  if (factor === 1) return reader;
  const { path, files, geometry } = reader;
  const readWindow: RasterReader["readWindow"] = async (window) =>
    (await reader.readWindow(window)).map((value) => value * factor);
  return readerOfWindows({ path, files, geometry, readWindow, close(): void {} });
}

/** A remembered raster that has moved is looked for in the working folder too. */
function findRemembered(name: string): string | undefined {
  const { file, parts } = splitRasterName(name);
  const found = findInput(file) ?? findInput(basename(file));
  return found && [found, ...parts].join("#");
}

/** A model may be used from another folder, so its inputs are known by their own names. */
function isChangedInput(path: string, recorded: InputFile[]): boolean {
  const namesakes = recorded.filter(({ file }) => basename(file) === basename(path));
  return namesakes.length > 0 && namesakes.every((input) => hasChanged(path, input));
}

function refuseLost(name: string, input: string, option: string): never {
  throw new InputError(
    printable(`Cannot find ${name}, from which the model took ${input}; name it with ${option}`),
  );
}

/** What `--with` and `--dem` say, and what the model remembers. */
export class InputRasters extends Rasters {
  /** A warning for each raster of the fit's that is no longer as it was. */
  readonly notices: Notice[] = [];
  readonly #checked = new Set<string>();
  readonly #remembered: Bindings;
  readonly #floors = new Map<string, RasterReader>();
  readonly #heights = new Map<string, RasterReader>();

  constructor(
    readonly spec: Spec,
    readonly bindings: Bindings,
    readonly dem?: string,
    declared?: Crs,
  ) {
    super(declared);
    this.#remembered = new Bindings(spec.rasters);
    if (dem !== undefined && !elevationInput(spec)) {
      refuse("dem", dem, "the model has no elevation; name the input with --with");
    }
  }

  /** Warns if a raster is one that the model was fitted with, or stands in for it, and has changed. */
  override async open(name: string): Promise<RasterReader> {
    const reader = await super.open(name);
    const { dem, rasters = {}, history } = this.spec;
    const remembered = [dem ?? [], Object.values(rasters)].flat();
    if (remembered.length === 0 || this.#checked.has(reader.path)) return reader;
    this.#checked.add(reader.path);
    const recorded = readEntryOf(history)?.inputs ?? [];
    const changed = reader.files.filter((path) => isChangedInput(path, recorded));
    if (changed.length > 0) {
      const text =
        `${
          listOf(changed.map(nearName))
        } has changed since the model was fitted with it. What the ` +
        "model took from it at the stations is out of date: fit it again, or restore the file.";
      this.notices.push(warning("changed-raster", text, { option: "dem" }));
    }
    return reader;
  }

  async #floor(name: string, kilometres = valleyOf(this.spec)!.kilometres): Promise<RasterReader> {
    if (!this.#floors.has(name)) {
      const dem = await this.open(name);
      this.#floors.set(
        name,
        lowestWithin(inSystem(dem, dem.geometry.crs ?? crsOfStations(this.spec)), kilometres),
      );
    }
    return this.#floors.get(name)!;
  }

  /** The lowest ground within some distance, in the DEM. */
  floorOfDem(kilometres: number): Promise<RasterReader> {
    return this.#floor(this.dem!, kilometres);
  }

  /** The raster that the user has named for an input. For the valley's floor, that is a DEM. */
  named(input: string, name: string): Promise<RasterReader> {
    return input === VALLEY_FLOOR && valleyOf(this.spec) ? this.#floor(name) : this.open(name);
  }

  /** A DEM is in metres, whatever the stations' elevations are in. */
  async #height(name: string, metres: number): Promise<RasterReader> {
    if (!this.#heights.has(name)) {
      this.#heights.set(name, scaled(await this.open(name), 1 / metres));
    }
    return this.#heights.get(name)!;
  }

  /** The raster of an input that the user has named none for. `key` is the surface's. */
  async implied(input: string, key: string): Promise<RasterReader | undefined> {
    const { spec, dem } = this;
    const height = elevationInput(spec);
    const isFloor = input === VALLEY_FLOOR && valleyOf(spec) !== undefined;
    const isFromDem = isFloor || (height !== undefined && sameName(height.input, input));
    const own = isFromDem && dem !== undefined ? undefined : this.#remembered.find(input, key);
    if (own !== undefined) {
      return await this.open(
        findRemembered(own) ?? refuseLost(own, input, `--with ${input}=RASTER`),
      );
    }
    if (!isFromDem || (dem ?? spec.dem) === undefined) return undefined;
    // Any raster of elevation will do for the floor.
    const given = isFloor ? this.bindings.find(height?.input ?? "", key) : undefined;
    const other = given !== undefined && namesRaster(given) ? given : undefined;
    const name = dem ?? findRemembered(spec.dem!) ?? other ?? refuseLost(spec.dem!, input, "--dem");
    return isFloor ? this.#floor(name) : this.#height(name, height!.metres);
  }
}
