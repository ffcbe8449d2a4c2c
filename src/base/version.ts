/** The release, as package.json has it. */
export const VERSION = "1.1.0";
