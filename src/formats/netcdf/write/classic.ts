/**
 * A variable a layer, in the classic format with 64-bit offsets. Every variable's place is known
 * from the start, so rows stream straight to disk, and every NetCDF reader opens it.
 */
import { InputError } from "../../../base/errors.ts";
import { printable } from "../../../base/text.ts";
import type { Outputs } from "../../../io/output.ts";
import type { RasterSpec, RasterWriter } from "../../raster/raster.ts";
import {
  type Attributes,
  type FileDescription,
  globalAttributes,
  legalNames,
  type NetCdfVariable,
  valueAttributes,
} from "./description.ts";
import { describePlace } from "./place.ts";

const CHAR = 2;
const TYPES = {
  int: { code: 4, size: 4 },
  float: { code: 5, size: 4 },
  double: { code: 6, size: 8 },
};
const DIMENSIONS = 10;
const VARIABLES = 11;
const ATTRIBUTES = 12;
const MOST_VARIABLE_BYTES = 2 ** 32 - 4;

function bigEndian(array: Int32Array | Uint32Array | Float32Array | Float64Array): Buffer {
  const bytes = Buffer.from(array.slice().buffer);
  return array.BYTES_PER_ELEMENT === 8 ? bytes.swap64() : bytes.swap32();
}

function integers(...values: number[]): Buffer {
  return bigEndian(Uint32Array.from(values));
}

function counted(text: string): Buffer {
  const bytes = Buffer.from(text);
  return Buffer.concat([integers(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

function list(kind: number, items: Buffer[][]): Buffer {
  return Buffer.concat([integers(items.length ? kind : 0, items.length), ...items.flat()]);
}

function attributeList(attributes: Attributes): Buffer {
  const items: Buffer[][] = [];
  for (const [name, value] of Object.entries(attributes)) {
    if (!value) continue;
    if (typeof value === "string") {
      items.push([counted(name), integers(CHAR), counted(value)]);
    } else {
      const { code } = value instanceof Float32Array ? TYPES.float : TYPES.double;
      items.push([counted(name), integers(code, value.length), bigEndian(value)]);
    }
  }
  return list(ATTRIBUTES, items);
}

/** The header, and where each variable begins. */
function layOut(
  description: FileDescription,
): { header: Buffer; begins: Map<NetCdfVariable, number> } {
  const { dimensions, variables } = description;
  const names = Object.keys(dimensions);
  const begins = new Map<NetCdfVariable, number>();
  const encode = (next: number): Buffer => {
    const entries = variables.map((variable) => {
      const { code, size } = TYPES[variable.type];
      const bytes = variable.dimensions.reduce((product, name) => product * dimensions[name], size);
      const begin = next;
      begins.set(variable, begin);
      next += bytes;
      return [
        counted(variable.name),
        integers(variable.dimensions.length, ...variable.dimensions.map((d) => names.indexOf(d))),
        attributeList(variable.attributes),
        integers(code, bytes, begin / 2 ** 32, begin % 2 ** 32),
      ];
    });
    return Buffer.concat([
      Buffer.from("CDF\x02"),
      integers(0),
      list(DIMENSIONS, names.map((name) => [counted(name), integers(dimensions[name])])),
      attributeList(description.attributes),
      list(VARIABLES, entries),
    ]);
  };
  return { header: encode(encode(0).length), begins };
}

/** Starts a file. */
export async function createNetCdf(
  outputs: Outputs,
  path: string,
  { geometry, layers, noData, title, units, meanings }: RasterSpec,
): Promise<RasterWriter> {
  const { columns, rows } = geometry;
  const place = await describePlace(geometry);
  const widest = place.positions.length > 0 ? TYPES.double : TYPES.float;
  const mostCells = Math.floor(MOST_VARIABLE_BYTES / widest.size);
  if (columns * rows > mostCells) {
    throw new InputError(
      `Cannot write ${columns * rows} cells as NetCDF, whose limit here is ` +
        `${mostCells.toLocaleString("en")} a layer. Write GeoTIFF`,
      { file: path },
    );
  }
  const own = [...place.axes, ...place.mapping, ...place.positions];
  const names = legalNames(layers, ["crs", ...own.map(({ name }) => name)]);
  const grids = names.map((name, k): NetCdfVariable => ({
    name,
    type: "float",
    dimensions: Object.keys(place.dimensions),
    attributes: {
      ...valueAttributes(layers[k], units?.[k], noData, meanings?.[k], names),
      ...place.attributes,
    },
  }));
  const { header, begins } = layOut({
    dimensions: place.dimensions,
    variables: [...own, ...grids],
    attributes: globalAttributes(title),
  });
  const file = outputs.create(path);
  file.write(header);
  for (const variable of own) {
    if (variable.values) file.writeAt(begins.get(variable)!, bigEndian(variable.values));
  }
  let row = 0;
  const put = (variable: NetCdfVariable, bytes: Uint8Array): void =>
    file.writeAt(begins.get(variable)! + row * columns * TYPES[variable.type].size, bytes);
  return {
    writeRows(values: ArrayLike<number>[]): void {
      const count = values[0].length / columns;
      const view = new DataView(new ArrayBuffer(4 * values[0].length));
      values.forEach((layer, k) => {
        for (let i = 0; i < layer.length; i++) {
          view.setFloat32(4 * i, Number.isNaN(layer[i]) ? noData : layer[i]);
        }
        put(grids[k], new Uint8Array(view.buffer));
      });
      place.positionsIn(row, count).forEach((cells, k) =>
        put(place.positions[k], bigEndian(cells))
      );
      row += count;
    },
    finish: (): string[] => place.warnings.map((text) => `${printable(path)}: ${text}`),
  };
}
