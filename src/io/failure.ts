const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder; check the name",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder; name a file",
  ENOTDIR: "part of its path is not a folder",
  ENOSPC: "the disk is full; free some space or write elsewhere",
  EDQUOT: "the disk quota is used up; free some space or write elsewhere",
  EFBIG: "it is larger than this disk or account allows; write elsewhere",
  EROFS: "the disk is read-only; write elsewhere",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links lead in a circle",
};

/** Why the system refused a file operation, in plain words. */
export function describeFailure(error: unknown): string {
  const { code, message } = error as { code?: string; message?: string };
  return REASONS[code ?? ""] ?? String(message ?? error).replace(/ \(os error [^]*/, "");
}
