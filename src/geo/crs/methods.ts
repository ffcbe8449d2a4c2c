/** The map projections that we can do, and the names that WKT and EPSG give them. */
import { keyOf } from "./table.ts";

/** By PROJ's names, in degrees and metres. `lat_1` is also the latitude of true scale. */
export type Parameter =
  | "lat_0"
  | "lon_0"
  | "lat_1"
  | "lat_2"
  | "k_0"
  | "x_0"
  | "y_0"
  | "h_0"
  | "alpha"
  | "gamma";

/** The values of some parameters. */
export type Parameters = Partial<Record<Parameter, number>>;

/** A projection, in the one form that all its spellings share. */
export interface Projection {
  /** A key of {@link METHODS}, unless there is a fault. */
  method: string;
  parameters: Parameters;
  /** Why we cannot do it, if we cannot. */
  fault?: string;
}

interface Method {
  /** The first is the one that we write in WKT. */
  names: string[];
  /** Besides `lon_0`, `x_0` and `y_0`, which all take. */
  takes: Parameter[];
}

/** Keyed by PROJ's name, where it has one. */
export const METHODS: Record<string, Method> = {
  tmerc: { names: ["Transverse_Mercator", "Gauss_Kruger"], takes: ["lat_0", "k_0"] },
  tmerc_south: { names: ["Transverse_Mercator_South_Orientated"], takes: ["lat_0", "k_0"] },
  lcc: {
    names: [
      "Lambert_Conformal_Conic_2SP",
      "Lambert_Conformal_Conic_1SP",
      "Lambert_Conformal_Conic",
      "Lambert Conic Conformal (1SP)",
      "Lambert Conic Conformal (2SP)",
    ],
    takes: ["lat_0", "lat_1", "lat_2", "k_0"],
  },
  aea: {
    names: ["Albers_Conic_Equal_Area", "Albers", "Albers Equal Area"],
    takes: ["lat_0", "lat_1", "lat_2"],
  },
  eqdc: { names: ["Equidistant_Conic"], takes: ["lat_0", "lat_1", "lat_2"] },
  laea: { names: ["Lambert_Azimuthal_Equal_Area"], takes: ["lat_0"] },
  aeqd: { names: ["Azimuthal_Equidistant", "Modified Azimuthal Equidistant"], takes: ["lat_0"] },
  stere: { names: ["Stereographic"], takes: ["lat_0", "k_0"] },
  sterea: { names: ["Oblique_Stereographic", "Double_Stereographic"], takes: ["lat_0", "k_0"] },
  polar: {
    names: [
      "Polar_Stereographic",
      "Stereographic_North_Pole",
      "Stereographic_South_Pole",
      "Polar Stereographic (variant A)",
      "Polar Stereographic (variant B)",
    ],
    takes: ["lat_1", "k_0"],
  },
  merc: {
    names: [
      "Mercator_1SP",
      "Mercator_2SP",
      "Mercator",
      "Mercator (variant A)",
      "Mercator (variant B)",
    ],
    takes: ["lat_1", "k_0"],
  },
  webmerc: {
    names: ["Mercator_Auxiliary_Sphere", "Popular Visualisation Pseudo Mercator"],
    takes: [],
  },
  cea: {
    names: ["Cylindrical_Equal_Area", "Lambert Cylindrical Equal Area", "Behrmann"],
    takes: ["lat_1"],
  },
  eqc: {
    names: ["Equirectangular", "Equidistant_Cylindrical", "Plate_Carree"],
    takes: ["lat_0", "lat_1"],
  },
  cass: { names: ["Cassini_Soldner", "Cassini"], takes: ["lat_0"] },
  poly: { names: ["Polyconic", "American Polyconic"], takes: ["lat_0"] },
  omerc: {
    names: [
      "Hotine_Oblique_Mercator_Azimuth_Center",
      "Hotine Oblique Mercator (variant B)",
      "Rectified_Skew_Orthomorphic_Center",
    ],
    takes: ["lat_0", "alpha", "gamma", "k_0"],
  },
  omerc_natural: {
    names: [
      "Hotine_Oblique_Mercator",
      "Hotine Oblique Mercator (variant A)",
      "Hotine_Oblique_Mercator_Azimuth_Natural_Origin",
      "Rectified_Skew_Orthomorphic_Natural_Origin",
    ],
    takes: ["lat_0", "alpha", "gamma", "k_0"],
  },
  krovak: {
    names: ["Krovak", "Krovak (North Orientated)"],
    takes: ["lat_0", "alpha", "lat_1", "k_0"],
  },
  nzmg: { names: ["New_Zealand_Map_Grid"], takes: ["lat_0"] },
  labrd: { names: ["Laborde_Oblique_Mercator"], takes: ["lat_0", "alpha", "k_0"] },
  col_urban: { names: ["IGAC_Plano_Cartesiano", "Colombia Urban"], takes: ["lat_0", "h_0"] },
  sinu: { names: ["Sinusoidal"], takes: [] },
  moll: { names: ["Mollweide"], takes: [] },
  eqearth: { names: ["Equal_Earth"], takes: [] },
};

/** Settles the parameters that spellings give in different ways. */
function settle(method: string, given: Parameters): Parameters {
  const { lat_0, lat_1, lat_2, alpha, gamma } = given;
  switch (method) {
    case "lcc":
    case "aea":
    case "eqdc": {
      const first = lat_1 ?? (method === "lcc" ? lat_0 : 0) ?? 0;
      const second = lat_2 ?? (method === "lcc" ? first : 0);
      return { ...given, lat_1: Math.min(first, second), lat_2: Math.max(first, second) };
    }
    case "polar":
      return { ...given, lat_0: 0, lat_1: lat_1 ?? lat_0 };
    case "omerc":
    case "omerc_natural":
      return { ...given, gamma: gamma ?? alpha };
    default:
      return given;
  }
}

/** A projection that we cannot do. */
export function faultyProjection(method: string, fault: string): Projection {
  return { method, parameters: {}, fault };
}

/** The projection with these parameters. One that it has no use for must not be lost unseen. */
export function projectionOf(method: string, given: Parameters): Projection {
  if (method === "stere" && Math.abs(given.lat_0!) === 90) return projectionOf("polar", given);
  const { names, takes } = METHODS[method];
  const settled = settle(method, given);
  const usual = (name: string): number => name === "k_0" ? 1 : 0;
  const parameters: Parameters = {};
  for (const name of [...takes, "lon_0", "x_0", "y_0"] as const) {
    parameters[name] = settled[name] ?? usual(name);
  }
  for (const [name, value] of Object.entries(settled)) {
    if (value === undefined || (name in parameters && Number.isFinite(value))) continue;
    if (value === usual(name)) continue;
    return faultyProjection(method, `we cannot do ${names[0]} with ${name} = ${value}`);
  }
  const { lat_1, k_0 } = parameters;
  const hasTrueScale = (method === "merc" && lat_1 !== 0) ||
    (method === "polar" && Math.abs(lat_1!) !== 90);
  if (hasTrueScale && k_0 !== 1) {
    return faultyProjection(method, `${names[0]} has both a scale and a latitude of true scale`);
  }
  return { method, parameters };
}

/** The key in {@link METHODS} of the method with this name. */
export function methodNamed(name: string): string | undefined {
  const key = keyOf(name);
  return Object.keys(METHODS).find((method) =>
    METHODS[method].names.some((known) => keyOf(known) === key)
  );
}

const PARAMETER_NAMES: [RegExp, Parameter][] = [
  [/^latitudeof(natural|false|projection)?(origin|center|centre)$/, "lat_0"],
  [/^(centralmeridian|longitudeof(natural|false|projection)?(origin|center|centre))$/, "lon_0"],
  [/^((pseudo)?standardparallel1|latitudeof(1st|pseudo)?standardparallel)$/, "lat_1"],
  [/^(standardparallel2|latitudeof2ndstandardparallel)$/, "lat_2"],
  [/^scalefactor/, "k_0"],
  [/^(falseeasting|eastingat(falseorigin|projectioncentre))$/, "x_0"],
  [/^(falsenorthing|northingat(falseorigin|projectioncentre))$/, "y_0"],
  [/^(height|projectionplaneoriginheight)$/, "h_0"],
  [/^(azimuth|colatitudeofconeaxis$)/, "alpha"],
  [/^(rectifiedgridangle|anglefromrectifiedtoskewgrid|xyplanerotation)$/, "gamma"],
];

/** The parameter that WKT calls by this name. */
export function parameterNamed(name: string): Parameter | undefined {
  const key = keyOf(name);
  return PARAMETER_NAMES.find(([pattern]) => pattern.test(key))?.[1];
}

/** Whether a parameter is a length. The others are angles, but for `k_0`. */
export function isLength(name: Parameter): boolean {
  return name === "x_0" || name === "y_0" || name === "h_0";
}
