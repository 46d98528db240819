// A server reached by URL needs a running proxy, so its entry is never changed: the user is told what to do.
import type { Locations } from '../../config/locations.js';
import type { Entry } from './entries.js';
import { commandLine, MASK, shownPath } from './shown.js';

const FIRST_PORT = 7460;
const PORTS = 100;

export interface ProxyAdvice {
  command: string;
  /** To put in the entry. */
  url: string;
}

function loopbackPort(text: string): number | undefined {
  const url = URL.parse(text);
  return url && ['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname) ? Number(url.port) : undefined;
}

/** Judged by the address alone, which is one that the advice hands out. */
export function pointsAtProxy(url: string): boolean {
  const port = loopbackPort(url) ?? 0;
  return port >= FIRST_PORT && port < FIRST_PORT + PORTS;
}

/** Hands out a port for each server, and none that an entry uses already. */
export class ProxyAdviser {
  private readonly taken: Set<number | undefined>;
  private readonly ports = new Map<string, number>();
  private next = FIRST_PORT;

  constructor(
    entries: Entry[],
    private readonly locations: Locations,
  ) {
    this.taken = new Set(entries.map((entry) => (entry.kind === 'url' ? loopbackPort(entry.url) : undefined)));
  }

  /** Undefined where the URL's origin is not written out, as with a variable. */
  advise(name: string, text: string): ProxyAdvice | undefined {
    const url = URL.parse(text);
    if (!url || !/^https?:\/\/[\w.:[\]-]+$/.test(url.origin)) return undefined;
    const port = this.portFor(`${url.origin} ${name}`);
    const path = shownPath(url);
    // The proxy passes on whatever path, query and credentials the client sends, so the command needs none of them.
    const upstream = url.origin + (path.includes(MASK) ? '' : path);
    const { db, config } = this.locations;
    const flags = [...(db ? ['--db', db] : []), ...(config ? ['--config', config] : [])];
    const words = ['chainfold', 'proxy', '--upstream', upstream, '--port', String(port), '--name', name, ...flags];
    const user = url.username || url.password ? `${MASK}@` : '';
    return { command: commandLine(words), url: `http://${user}127.0.0.1:${port}${path}` };
  }

  private portFor(server: string): number {
    while (this.taken.has(this.next)) this.next++;
    const port = this.ports.get(server) ?? this.next++;
    this.ports.set(server, port);
    return port;
  }
}
