// What a relay costs the machine: all its threads and helper processes, without the server that it starts.
import { readdirSync, readFileSync } from 'node:fs';

const TICKS_A_SECOND = 100;

function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function family(pid, server) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) => read(pid, `task/${task}/children`).split(' '));
  const helpers = children.filter((child) => child && read(child, 'cmdline').split('\0')[1] !== server);
  return [pid, ...helpers.flatMap((child) => family(child, server))];
}

/** Megabytes and seconds. `own` is the part of `resident` that ten relays cannot share. Unknown except on Linux. */
export function usageOf(pid, server) {
  if (process.platform !== 'linux') return {};
  const sum = (measure) => family(pid, server).reduce((total, each) => total + measure(each), 0);
  const megabytes = (field) => sum((each) => new RegExp(`${field}:\\s*(\\d+)`).exec(read(each, 'status'))[1] / 1024);
  const cpu = sum((each) => {
    const [user, system] = read(each, 'stat').split(') ').at(-1).split(' ').slice(11, 13);
    return (Number(user) + Number(system)) / TICKS_A_SECOND;
  });
  return { resident: megabytes('VmRSS'), own: megabytes('RssAnon'), peak: megabytes('VmHWM'), cpu };
}
