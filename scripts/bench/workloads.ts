/** What the benchmark times. Each workload writes its inputs and returns climspline's arguments. */
import {
  type FitSpec,
  writeDem,
  writeFit,
  writeLines,
  writeSeries,
  writeTable,
  writeTerrain,
} from "./inputs.ts";

export interface Workload {
  about: string;
  /** A workload whose outputs this one reads. */
  after?: string;
  /** The floating-point operations in its matrix products, where those are nearly all of it. */
  flops?: number;
  /** The script that times NumPy beside it, and the R package that is timed too. */
  numpy?: string;
  peer?: string;
  prepare(folder: string, name: string): string[];
}

function fit(about: string, spec: FitSpec, peer?: string): Workload {
  const { points, knots } = spec;
  const flops = knots ? points * knots ** 2 + 3 * knots ** 3 : 4 / 3 * points ** 3;
  return {
    about,
    peer,
    numpy: peer && "peers.py",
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
  return { about, peer, numpy: peer && "peers.py", after: "knots", prepare };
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

const SERIES_PEER = "series_peer.py";
const PLAIN = "--spline lon,lat,elevation/1000 --values tmax";
/** What `--auto` chooses for such data, without its trials. */
const LINEAR = "--spline lon,lat,elevation/1000 --covariates elevation --sphere --kernel linear " +
  "--smoothing gml --pool-rho";
const RAIN = `${LINEAR} --values rain --transform sqrt --unbiased --dry-days`;

function series(about: string, options: string, { years = 1, numpy = "" } = {}): Workload {
  const prepare = (folder: string, name: string): string[] => {
    writeSeries(folder, `${name}.csv`, years);
    return `fit ${name}.csv --time date ${options} -o ${name}.model`.split(" ");
  };
  return { about, numpy, prepare };
}

function seriesGrid(about: string, after: string, options: string[], numpy?: string): Workload {
  const prepare = (folder: string): string[] => {
    writeDem(folder, "dem");
    return ["grid", `${after}.model`, "--with", "elevation=dem.flt", ...options, "-o", "series.nc"];
  };
  return { about, after, numpy, prepare };
}

function validation(about: string, after: string, model: string): Workload {
  return { about, after, prepare: () => ["validate", model] };
}

const ERRORS = ["--errors", "prediction"];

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
  series: series("a year of 2,000 stations, 15% missing a day", PLAIN, { numpy: SERIES_PEER }),
  "series-grid": seriesGrid("that year on 812,000 cells, as NetCDF-4", "series", [], SERIES_PEER),
  "series-errors": seriesGrid("the same, with standard errors", "series", ERRORS, SERIES_PEER),
  "series-validate": validation("each of its values left out in turn", "series", "series.model"),
  "series-linear": series("`series` as `--auto` would fit it", `${LINEAR} --values tmax`),
  rain: series("the same for rain, unbiased and with dry days", RAIN),
  "rain-grid": seriesGrid("that year on 812,000 cells", "rain", []),
  decade: series("ten years; a third of the stations open or close", PLAIN, { years: 10 }),
  "decade-month": seriesGrid("one month of it, gridded", "decade", ["--surfaces", "2005-07"]),
  exact: fit("8,000 stations without knots", { points: 8000 }),
  patches: patches(1e4),
  "patches-x10": patches(1e5),
  part: part("knots", "knots.sur", "3", false),
  "part-errors": part("knots", "knots.sur", "3", true),
  "patches-part": part("patches-x10", "patches-x10.model", "elevation", false),
  "patches-part-errors": part("patches-x10", "patches-x10.model", "elevation", true),
};
