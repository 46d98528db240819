import { spawn } from 'node:child_process';

export interface ProxyProcess {
  /** Where it listens, such as `http://127.0.0.1:50123`. */
  origin: string;
  stop(): Promise<void>;
}

/** Starts `chainfold proxy` as anyone would, so that the demo's calls are recorded as all others are. */
export async function startProxy(bin: string, flags: string[]): Promise<ProxyProcess> {
  // The user's own settings could otherwise send simulated calls on to their monitoring.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(CHAINFOLD|OTEL)_/i.test(name)));
  const child = spawn(process.execPath, [bin, 'proxy', '--port', '0', ...flags], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const closed = new Promise<void>((resolve) => child.once('close', () => resolve()));
  const origin = await new Promise<string>((resolve, reject) => {
    let said = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      said += text;
      const address = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(said)?.[1];
      if (address) resolve(address);
    });
    child.once('error', reject);
    void closed.then(() => reject(new Error(`the proxy ended before it listened: ${said.trim()}`)));
  });
  return {
    origin,
    async stop() {
      child.kill();
      await closed;
    },
  };
}
