import { type Command, InvalidArgumentError } from 'commander';
import type { Locations } from '../../config/locations.js';
import { startProxy } from '../../proxy/http/server.js';
import { warn } from '../../proxy/warn.js';
import { UserError } from '../../record/user-error.js';
import { parsePort } from '../port-option.js';

const DEFAULT_PORT = 7460;
/** Some hosted servers take their key as a part of the path, so only a path of plain words is printed. */
const PLAIN_PATH = /^(?:\/(?:[a-z_-]{0,16}|v\d+))*$/;

interface Options extends Locations {
  upstream: string;
  port: number;
  host: string;
  name?: string;
  composites?: string;
  publicUrl?: string;
  allowHost?: string[];
  allowOrigin?: string[];
}

export function define(command: Command): void {
  command
    .requiredOption('--upstream <url>', "the server's URL, such as http://localhost:3001/mcp")
    .option('--port <port>', '0 for any free one', parsePort, DEFAULT_PORT)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option('--name <name>', "the server's name in records (default: the name that it gives itself)")
    .option('--composites <dir>', "serve the composites in this folder beside the server's tools")
    .option('--public-url <url>', 'where clients reach the proxy, if a load balancer or TLS terminator is in front')
    .option('--allow-host <name...>', 'names by which clients reach the proxy, besides localhost and IP addresses')
    .option('--allow-origin <origin...>', 'sites whose pages may call the proxy, besides those on loopback', addOrigin)
    .action(run);
}

function addOrigin(text: string, earlier: string[] = []): string[] {
  const url = URL.parse(text);
  if (!url?.host) throw new InvalidArgumentError('An origin looks like https://app.example.com.');
  return [...earlier, `${url.protocol}//${url.host}`];
}

function parsePublicUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash)) return url;
  throw new UserError(
    '--public-url must be an http:// or https:// URL with no user, query or fragment, such as https://mcp.example.com/mcp',
  );
}

async function run(options: Options): Promise<void> {
  const { db, config, host, port, allowHost = [], allowOrigin = [] } = options;
  const upstream = URL.parse(options.upstream);
  // Not checked by commander, which would repeat the URL with any key in it.
  if (!upstream || !/^https?:$/.test(upstream.protocol)) {
    throw new UserError('--upstream must be an http:// or https:// URL, such as http://localhost:3001/mcp');
  }
  const allowed = { hosts: allowHost, origins: allowOrigin };
  const publicUrl = options.publicUrl === undefined ? undefined : parsePublicUrl(options.publicUrl);
  const proxy = await startProxy({
    db,
    config,
    name: options.name || undefined,
    upstream,
    host,
    port,
    allowed,
    publicUrl,
    composites: options.composites || undefined,
  });
  const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const path = PLAIN_PATH.test(upstream.pathname) ? upstream.pathname : '';
  const published = publicUrl ? `; clients use ${publicUrl.origin}${proxy.prefix}${path}` : '';
  void warn(`listening on ${proxy.origin}${path} for ${upstream.origin}${published}`);
  await stopped;
  await proxy.close();
  process.exit();
}
