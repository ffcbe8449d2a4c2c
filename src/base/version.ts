/** The release, as package.json has it. */
export const VERSION = "1.2.0";
