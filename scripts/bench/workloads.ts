/** What the benchmark times. Each workload writes its inputs and returns climspline's arguments. */
import {
  type FitSpec,
  writeDem,
  writeFit,
  writeLines,
  writeTable,
  writeTerrain,
} from "./inputs.ts";

export interface Workload {
  about: string;
  /** A workload whose outputs this one reads. */
  after?: string;
  /** The floating-point operations in its matrix products, where those are nearly all of it. */
  flops?: number;
  /** The R package that is timed beside it, as NumPy is. */
  peer?: string;
  prepare(folder: string, name: string): string[];
}

function fit(about: string, spec: FitSpec, peer?: string): Workload {
  const { points, knots } = spec;
  const flops = knots ? points * knots ** 2 + 3 * knots ** 3 : 4 / 3 * points ** 3;
  return {
    about,
    peer,
    flops: spec.missing || points < 1000 ? undefined : flops,
    prepare: (folder, name) => [writeFit(folder, name, spec), `${name}.cmd`],
  };
}

function grid(about: string, { errors = false, split = 1, text = false }, peer?: string): Workload {
  const outputs = (stem: string): (string | number)[] => [
    2,
    -9999,
    ...Array.from({ length: 12 }, (_, s) => `${stem}${s}.${text ? "asc" : "flt"}`),
    text ? "(100f9.3)" : "",
  ];
  const prepare = (folder: string, name: string): string[] => {
    writeLines(folder, `${name}.cmd`, [
      ...["knots.sur", 0, 1, ...errors ? ["knots.cov", 2, ""] : [""]],
      ...writeDem(folder, "dem", split),
      ...outputs("value"),
      ...errors ? outputs("error") : [],
    ]);
    return ["lapgrd", "--full-errors", `${name}.cmd`];
  };
  return { about, peer, after: "knots", prepare };
}

function patches(points: number): Workload {
  const prepare = (folder: string, name: string): string[] => {
    writeTable(folder, `${name}.csv`, points);
    return `fit ${name}.csv --spline lon,lat,elevation/1000 --values m1:m12 --patches -o ${name}.model`
      .split(" ");
  };
  return { about: `${points.toLocaleString("en")} stations in patches, 12 surfaces`, prepare };
}

/** What one Slurm task does of a billion cells: a strip as wide as a global grid of 30 seconds. */
function part(after: string, model: string, input: string, errors: boolean): Workload {
  const prepare = (folder: string): string[] => {
    writeTerrain(folder, "strip", { columns: 43_200, rows: 463, south: 37, split: 4 });
    const wanted = errors ? ["--errors", "prediction"] : [];
    return ["grid", model, "--with", `${input}=strip.flt`, ...wanted, "-o", "strip.tif"];
  };
  return {
    about: `\`${after}\` on 20 million cells${errors ? ", with errors" : ""}`,
    after,
    prepare,
  };
}

export const WORKLOADS: Record<string, Workload> = {
  fit: fit("2,466 stations, order 3", { points: 2466, partial: true }, "fields"),
  knots: fit("10,000 stations, 2,000 knots, 12 surfaces", {
    points: 1e4,
    knots: 2000,
    surfaces: 12,
  }, "mgcv"),
  grid: grid("that model on 812,000 cells", {}, "mgcv"),
  errors: grid("the same, with standard errors", { errors: true }, "mgcv"),
  small: fit("101 stations: start-up", { points: 101 }),
  text: grid("`grid`, written as ASCII", { text: true }),
  geotiff: {
    about: "`grid`, written as compressed GeoTIFF",
    after: "knots",
    prepare(folder: string): string[] {
      writeDem(folder, "dem");
      return ["grid", "knots.sur", "--with", "3=dem.flt", "-o", "values.tif"];
    },
  },
  "grid-x10": grid("`grid` on ten times the cells", { split: Math.sqrt(10) }),
  "errors-x10": grid("`errors` on ten times the cells", { errors: true, split: Math.sqrt(10) }),
  "knots-x10": fit("`knots` on ten times the stations", { points: 1e5, knots: 2000, surfaces: 12 }),
  day: fit("2,000 stations, one surface", { points: 2000 }),
  year: fit("the same, 365 surfaces each lacking 5%", {
    points: 2000,
    surfaces: 365,
    missing: 0.05,
  }),
  exact: fit("8,000 stations without knots", { points: 8000 }),
  patches: patches(1e4),
  "patches-x10": patches(1e5),
  part: part("knots", "knots.sur", "3", false),
  "part-errors": part("knots", "knots.sur", "3", true),
  "patches-part": part("patches-x10", "patches-x10.model", "elevation", false),
  "patches-part-errors": part("patches-x10", "patches-x10.model", "elevation", true),
};
