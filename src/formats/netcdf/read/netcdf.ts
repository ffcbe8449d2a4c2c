/** A NetCDF file as rasters: each variable that is a map is a stack of bands. */
import { InputError } from "../../../base/errors.ts";
import { sameName } from "../../../base/names.ts";
import { listOf, printable, quote } from "../../../base/text.ts";
import { dateIn, MONTH_NAMES } from "../../raster/read/band_choice.ts";
import { refuseFormat } from "../../raster/read/foreign_formats.ts";
import type { Dataset, Placement, Stack, StackBand } from "../../raster/read/stack.ts";
import type { ByteFile } from "../../raster/storage/byte_file.ts";
import {
  axesOf,
  coordinatesOf,
  type GridDimensions,
  mappingOf,
  placeVariable,
  refuseAxes,
} from "./axes.ts";
import { readClassic } from "./classic.ts";
import { stepsOf } from "./steps.ts";
import { cfDates } from "./time.ts";
import { allValues, unpacker } from "./values.ts";
import { countOf, type NetCdfArray, relative, textOf, type Variables } from "./variable.ts";
import { bandDimensions, indicesOfBand, windowsOf } from "./windows.ts";

const MOST_BANDS = 5e6;
/** Attributes that name variables which only describe another. */
const DESCRIBING = ["coordinates", "bounds", "climatology", "ancillary_variables"];

/** What the coordinates along a dimension say of each step. */
function labelsOf(
  variables: Variables,
  coordinates: NetCdfArray | undefined,
  file: string,
): StackBand[] {
  if (coordinates?.texts) return coordinates.texts().map((name) => ({ name, date: dateIn(name) }));
  if (!coordinates?.type) return [];
  const values = [...allValues(coordinates, file)];
  const dates = cfDates(values, textOf(coordinates, "units"), textOf(coordinates, "calendar"));
  if (dates) return stepsOf(variables, coordinates, dates, file);
  if (/(^|\/)years?$/i.test(coordinates.name)) return values.map((year) => ({ date: `${year}` }));
  const isMonths = /(^|\/)months?$/i.test(coordinates.name) &&
    values.every((month) => MONTH_NAMES[month - 1]);
  return isMonths ? values.map((month) => ({ name: MONTH_NAMES[month - 1] })) : [];
}

function bandsOf(
  variables: Variables,
  variable: NetCdfArray,
  axes: GridDimensions,
  file: string,
): StackBand[] {
  const dimensions = bandDimensions(variable, axes);
  const count = countOf(dimensions.map((d) => variable.shape[d]));
  if (count === 0 || count > MOST_BANDS) {
    const reason = `Cannot read ${
      quote(variable.name)
    }: it has ${count} bands; give 1 to ${MOST_BANDS}`;
    throw new InputError(reason, { file });
  }
  const labels = dimensions.map((d) =>
    labelsOf(variables, coordinatesOf(variables, variable, d), file)
  );
  // One step cut from a series keeps its time as a coordinate with no dimension.
  const time = textOf(variable, "coordinates").split(/\s+/)
    .map((name) => relative(variables, variable, name))
    .find((each) => each?.shape.length === 0 && /(^|\/)time$/i.test(each.name));
  const [common] = labelsOf(variables, time, file);
  return Array.from({ length: count }, (_, band) => {
    const own = indicesOfBand(variable, dimensions, band).map((index, i) => labels[i][index]);
    return Object.assign({}, common, ...own);
  });
}

class Netcdf implements Dataset {
  readonly #stacks = new Map<NetCdfArray, Stack>();
  readonly #placements = new Map<string, Placement>();
  #maps?: NetCdfArray[];

  constructor(
    readonly path: string,
    readonly variables: Variables,
    readonly closing: DisposableStack,
  ) {}

  choose(parts: string[]): ReturnType<Dataset["choose"]> {
    const named = parts.length > 0 ? this.#named(parts[0].trim()) : undefined;
    const variable = named ?? this.#onlyMap(parts);
    const rest = parts.slice(named ? 1 : 0);
    if (!this.#stacks.has(variable)) this.#stacks.set(variable, this.#stackOf(variable));
    return {
      stack: this.#stacks.get(variable)!,
      band: rest.length > 0 ? rest.join("#") : undefined,
      label: `${this.path}#${variable.name}`,
    };
  }

  #named(name: string): NetCdfArray | undefined {
    const exact = this.variables.get(name.replace(/^\//, ""));
    if (exact) return exact;
    const alike = this.#allMaps().filter((each) => sameName(each.name.replace(/.*\//, ""), name));
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** The variables that hold data, and do not merely describe another. */
  #allMaps(): NetCdfArray[] {
    if (this.#maps) return this.#maps;
    const all = [...this.variables.values()];
    const describing = new Set(
      all.flatMap((variable) =>
        DESCRIBING.flatMap((key) => textOf(variable, key).split(/\s+/))
          .map((name) => relative(this.variables, variable, name))
      ),
    );
    const arrays = all.filter((each) =>
      each.type && each.shape.length >= 2 && !describing.has(each)
    );
    const placed = arrays.filter((variable) => axesOf(this.variables, variable));
    return this.#maps = placed.length > 0 ? placed : arrays;
  }

  #onlyMap(parts: string[]): NetCdfArray {
    const maps = this.#allMaps();
    if (maps.length === 1 && parts.length < 2) return maps[0];
    if (maps.length === 0) {
      throw new InputError("Cannot read it as a raster: none of its variables is a map", {
        file: this.path,
      });
    }
    const fault = parts.length > 0
      ? `find the variable ${quote(parts[0])}`
      : "tell which variable is meant";
    const names = listOf(maps.map(({ name }) => name));
    const example = printable(`${this.path}#${maps[0].name}`);
    throw new InputError(`Cannot ${fault}: it has ${names}; choose one, as in ${example}`, {
      file: this.path,
    });
  }

  #stackOf(variable: NetCdfArray): Stack {
    const { path, variables } = this;
    const isPlainHdf5 = variable.shape.length >= 2 &&
      variable.dimensions.every((name) => name === "");
    if (isPlainHdf5) refuseFormat(path, "HDF5 that is not NetCDF");
    const axes = axesOf(variables, variable) ?? refuseAxes(variable, path);
    const key = JSON.stringify([
      ...[axes.x, axes.y].map((
        d,
      ) => [coordinatesOf(variables, variable, d)!.name, variable.shape[d]]),
      mappingOf(variables, variable)?.name,
    ]);
    if (!this.#placements.has(key)) {
      this.#placements.set(key, placeVariable(variables, variable, axes, path));
    }
    const bands = bandsOf(variables, variable, axes, path);
    const unpack = unpacker(variable, path);
    const readStored = windowsOf(variable, axes, path, this.closing);
    return {
      ...this.#placements.get(key)!,
      files: [path],
      bands,
      read: async (band, window) => {
        const values = await readStored(band, window);
        unpack(values);
        return values;
      },
    };
  }
}

/** Opens a classic or a NetCDF-4 file. The library for the second is loaded only for it. */
export async function openNetcdf(file: ByteFile, closing: DisposableStack): Promise<Dataset> {
  if (file.start(3) === "CDF") return new Netcdf(file.path, readClassic(file), closing);
  const { readHdf5 } = await import("./hdf5.ts");
  return new Netcdf(file.path, await readHdf5(file, closing), closing);
}
