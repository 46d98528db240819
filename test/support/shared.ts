import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A file of the optional `shared` folder beside the checkout, which holds public traces that are not ours to ship. */
export const sharedFile = (path: string) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** Whether that file is missing. Says so, since whatever needs it is then skipped. */
export function lacksShared(path: string) {
  const missing = !existsSync(sharedFile(path));
  if (missing) console.warn(`skipped: needs ../shared/${path}`);
  return missing;
}
