/**
 * CF NetCDF, in the classic format with 64-bit offsets. Every variable's place is known from the
 * start, so rows stream straight to disk, and every NetCDF reader opens it.
 */
import { InputError } from "../../base/errors.ts";
import { printable } from "../../base/text.ts";
import { VERSION } from "../../base/version.ts";
import { centreX, centreY } from "../../geo/geometry.ts";
import type { Outputs } from "../../io/output.ts";
import type { RasterSpec, RasterWriter } from "./raster.ts";

const CHAR = 2;
const INT = 4;
const FLOAT = 5;
const DOUBLE = 6;
const DIMENSIONS = 10;
const VARIABLES = 11;
const ATTRIBUTES = 12;

/** A number is a float32. */
type Attributes = Record<string, string | number | undefined>;

interface Variable {
  name: string;
  dimensions: number[];
  attributes: Attributes;
  type: number;
  bytes: number;
}

function integers(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

function counted(text: string): Buffer {
  const bytes = Buffer.from(text);
  return Buffer.concat([integers(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

function list(kind: number, items: Buffer[][]): Buffer {
  return Buffer.concat([integers(items.length ? kind : 0, items.length), ...items.flat()]);
}

function attributeList(attributes: Attributes): Buffer {
  return list(
    ATTRIBUTES,
    Object.entries(attributes).filter(([, value]) => value !== undefined).map(([name, value]) =>
      typeof value === "string"
        ? [counted(name), integers(CHAR), counted(value)]
        : [counted(name), integers(FLOAT, 1), Buffer.from(Float32Array.of(value!).buffer).swap32()]
    ),
  );
}

/** CF names start with a letter and hold only letters, digits and underscores. */
function variableNames(layers: string[], taken: string[]): string[] {
  const used = new Set(taken);
  return layers.map((layer) => {
    let name = layer.replace(/\W+/g, "_").replace(/^(?![a-z])/i, "v");
    while (used.has(name)) name += "_";
    used.add(name);
    return name;
  });
}

export function createNetCdf(
  outputs: Outputs,
  path: string,
  { geometry, layers, noData, title, units }: RasterSpec,
): RasterWriter {
  const { columns, rows, crs } = geometry;
  const degrees = crs?.geographic;
  const mapped = crs?.wkt || crs?.epsg;
  if (4 * columns * rows > 2 ** 32 - 4) {
    throw new InputError(
      `Cannot write ${
        columns * rows
      } cells as NetCDF, whose limit here is 1,073,741,823 a layer. Write GeoTIFF`,
      { file: path },
    );
  }
  const axis = (dimension: number, name: string, standard: string, unit?: string): Variable => ({
    name,
    dimensions: [dimension],
    attributes: {
      standard_name: standard,
      long_name: standard.replaceAll("_", " "),
      units: unit,
      axis: "YX"[dimension],
    },
    type: DOUBLE,
    bytes: 8 * (dimension ? columns : rows),
  });
  const metres = crs?.wkt && /UNIT\["met(re|er)"/i.test(crs.wkt) ? "m" : undefined;
  const axes = degrees
    ? [axis(0, "lat", "latitude", "degrees_north"), axis(1, "lon", "longitude", "degrees_east")]
    : [
      axis(0, "y", "projection_y_coordinate", metres),
      axis(1, "x", "projection_x_coordinate", metres),
    ];
  const mapping = {
    grid_mapping_name: degrees ? "latitude_longitude" : undefined,
    crs_wkt: crs?.wkt,
    srid: crs?.epsg && !crs.wkt ? `urn:ogc:def:crs:EPSG::${crs.epsg}` : undefined,
    epsg_code: crs?.epsg ? `EPSG:${crs.epsg}` : undefined,
  };
  const variables: Variable[] = [
    ...axes,
    ...mapped ? [{ name: "crs", dimensions: [], attributes: mapping, type: INT, bytes: 4 }] : [],
    ...variableNames(layers, ["crs", ...axes.map(({ name }) => name)]).map((name, i) => ({
      name,
      dimensions: [0, 1],
      attributes: {
        long_name: printable(layers[i]),
        units: units?.[i],
        _FillValue: noData,
        grid_mapping: mapped ? "crs" : undefined,
      },
      type: FLOAT,
      bytes: 4 * columns * rows,
    })),
  ];
  const starts = (first: number): number[] =>
    variables.map(({ bytes }) => (first += bytes) - bytes);
  const header = (begins: number[]): Buffer =>
    Buffer.concat([
      Buffer.from("CDF\x02"),
      integers(0),
      list(DIMENSIONS, axes.map(({ name, bytes }) => [counted(name), integers(bytes / 8)])),
      attributeList({
        Conventions: "CF-1.8",
        title: printable(title),
        source: `climspline ${VERSION}`,
      }),
      list(
        VARIABLES,
        variables.map(({ name, dimensions, attributes, type, bytes }, v) => [
          counted(name),
          integers(dimensions.length, ...dimensions),
          attributeList(attributes),
          integers(type, bytes, begins[v] / 2 ** 32, begins[v] % 2 ** 32),
        ]),
      ),
    ]);
  const begins = starts(header(starts(0)).length);
  const file = outputs.create(path);
  const next = begins.slice(-layers.length);
  const centres = [[rows, centreY], [columns, centreX]] as const;
  file.write(header(begins));
  for (const [length, centre] of centres) {
    file.write(
      Buffer.from(Float64Array.from({ length }, (_, i) => centre(geometry, i)).buffer).swap64(),
    );
  }
  if (mapped) file.write(integers(0));
  return {
    writeRows(values: ArrayLike<number>[]): void {
      const view = new DataView(new ArrayBuffer(4 * values[0].length));
      values.forEach((layer, k) => {
        for (let i = 0; i < layer.length; i++) {
          view.setFloat32(4 * i, Number.isNaN(layer[i]) ? noData : layer[i]);
        }
        file.writeAt(next[k], new Uint8Array(view.buffer));
        next[k] += view.byteLength;
      });
    },
    finish: (): string[] =>
      crs?.geoKeys && !mapped
        ? [
          `${
            printable(path)
          }: The input's coordinate system has no EPSG code, so it was left out. Give it with --crs and a .prj file.`,
        ]
        : [],
  };
}
