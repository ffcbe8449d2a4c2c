/** The refusal of a file that is sound, but is no table of stations. */
import { InputError } from "../../base/errors.ts";

/** In a folder, zip or tar that has tables too, such a file is passed over. */
export class NoStationsError extends InputError {}
