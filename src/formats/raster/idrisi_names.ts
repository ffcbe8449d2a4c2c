/** An Idrisi image is a pair: .img with .doc, or .rst with .rdc. A stem or either file names it. */

/** An Idrisi raster's two files. */
export interface IdrisiPair {
  image: string;
  documentation: string;
}

/** The pairs that a name could mean, the likeliest first. */
export function idrisiPairs(name: string): IdrisiPair[] {
  const [, stem, ending = ""] = /^(.*?)(?:\.(img|doc|rst|rdc))?$/is.exec(name.trim())!;
  const old = { image: `${stem}.img`, documentation: `${stem}.doc` };
  const modern = { image: `${stem}.rst`, documentation: `${stem}.rdc` };
  return ending === "" ? [old, modern] : /^r/i.test(ending) ? [modern] : [old];
}
