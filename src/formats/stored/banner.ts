/** The first line of every stored file, which names its kind and format version. */
import { InputError } from "../../base/errors.ts";

/** The kinds of stored file, as their banners spell them. */
export type FileKind = "SURFACE" | "COVARIANCE" | "OPTIMISATION" | "MODEL";

/** Raise one when its layout changes, and keep reading the earlier ones. */
const VERSIONS: Record<FileKind, number> = { SURFACE: 3, COVARIANCE: 1, OPTIMISATION: 1, MODEL: 3 };

const NAMES: Record<FileKind, string> = {
  SURFACE: "a surface (.sur) file",
  COVARIANCE: "a covariance (.cov) file",
  OPTIMISATION: "an optimisation (.opt) file",
  MODEL: "a model file",
};

/** The banner of the format that is written now, with its line end. */
export function bannerOf(kind: FileKind): string {
  return `CLIMSPLINE ${kind} FORMAT ${VERSIONS[kind]}\n`;
}

/** Undefined if the text does not start with one of ours. */
export function parseBanner(start: string): { kind: FileKind; version: number } | undefined {
  const match = /^CLIMSPLINE (SURFACE|COVARIANCE|OPTIMISATION|MODEL) FORMAT (\d+)\b/.exec(start);
  return match ? { kind: match[1] as FileKind, version: Number(match[2]) } : undefined;
}

/** Refuses a file that is not ours, is of another kind, or has a later format. */
export function checkBanner(start: string, kind: FileKind, file: string): void {
  const found = parseBanner(start);
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot read it as ${NAMES[kind]}: ${reason}`, { file });
  };
  if (!found) {
    const classic = kind === "COVARIANCE" || kind === "OPTIMISATION";
    const why = classic ? " ANUSPLIN's layout for these is not published." : "";
    refuse(`climspline did not write it.${why} Run the fit again with climspline.`);
  } else if (found.kind !== kind) {
    refuse(`it is ${NAMES[found.kind]}. Check the name.`);
  } else if (found.version < 1) {
    throw damaged(file, "its first line is damaged");
  } else if (found.version > VERSIONS[kind]) {
    refuse(
      `it has format ${found.version}, and this climspline reads up to ${VERSIONS[kind]}. Upgrade.`,
    );
  }
}

/** Runs a format's decoder. Not every checksum covers the banner, which chose that decoder. */
export function decoding<T>(file: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof SyntaxError)) throw error;
    throw damaged(file, "its content is not of the format that its first line names");
  }
}

/** The error for a file of ours that is no longer whole. */
export function damaged(file: string, found: string): InputError {
  return new InputError(`Cannot read it: ${found}. Restore it, or run the fit again.`, { file });
}
