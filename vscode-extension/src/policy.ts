const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/** The page may style itself, and nothing else. The policy comes first, so it covers everything. */
export function withContentPolicy(html: string): string {
  const policy = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
  return `<!DOCTYPE html>${policy}${html.replace(/^\s*<!doctype html>/i, "")}`;
}
