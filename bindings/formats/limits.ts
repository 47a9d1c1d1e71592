/** The limits of docs/files.md. Each is checked before the work that it guards. */
export const fileLimits = {
  /** A problem file in plain JSON, which may hold its samples inline. */
  jsonBytes: 2 ** 26,
  /** A problem file in YAML, or in JSON with comments. */
  yamlBytes: 2 ** 18,
  /** How deep a problem file may nest its lists and objects. */
  depth: 32,
  /** Uses of YAML aliases, each weighted by the aliases inside what it repeats. */
  aliases: 100,
  tableBytes: 2 ** 27,
  /** A .npy file of samples: the largest grid in complex doubles, and a header. */
  npyBytes: 2 ** 28 + 2 ** 16,
  /** What Node reads in one call. */
  checkpointBytes: 2 ** 31 - 1,
} as const;
