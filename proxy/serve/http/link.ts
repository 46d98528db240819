import { openingOf } from '../../http/relay.js';
import { subjectOf } from '../../protocol/http-peers.js';
import { labelOf, type Message, objectOf } from '../../protocol/message.js';
import type { HttpOpening } from '../../tap/events.js';
import type { Caller, Link } from '../link.js';
import { HttpTransport, type Origin } from './transport.js';

/** Unlike cookies, which a load balancer may change with every answer, these stay the same for one caller. */
const CREDENTIAL = /auth|api-?key|access-key|subscription-key|token|secret|passw|credential|jwt/;

/** `url` is the one by which the client knows the server: it may hold a key. */
function callerOf(opening: HttpOpening, url: string, message: Message): Caller {
  const { headers, address } = opening;
  const credentials = Object.entries(headers)
    .filter(([name]) => CREDENTIAL.test(name))
    .sort();
  const person = labelOf(objectOf(objectOf(message.value.params)._meta)['openai/subject']);
  const anonymous = credentials.length === 0;
  const known = anonymous ? [headers['x-forwarded-for'] ?? address, headers['user-agent']] : credentials;
  return {
    name: JSON.stringify([subjectOf(opening) ?? known, person, url]),
    proof: JSON.stringify(anonymous ? [headers.cookie] : credentials),
    request: { named: headers, url: opening.url },
  };
}

/** `streamUrl` is that of a legacy session's stream, since the URL that it posts to is new with each session. */
export function httpLink(origin: Origin, message: Message, streamUrl: string | undefined): Link {
  const { request, relaying, connection } = origin;
  const { addresses, tap } = relaying;
  const opening = openingOf(request, addresses.outward(addresses.inward(request.url ?? '/')));
  const transport = new HttpTransport(origin);
  return {
    caller: callerOf(opening, streamUrl ?? request.url ?? '/', message),
    ask: (own, signal) => connection.ask(own, signal, transport),
    record() {
      const channel = tap.open({ ...opening, headers: { ...opening.headers, 'content-encoding': undefined } });
      return {
        note(side, text) {
          if (side === 'server') channel.head({ status: 200 });
          channel.bytes(side, Buffer.from(text));
          if (side === 'client') channel.sent();
        },
        close: () => channel.close('server'),
      };
    },
  };
}
