import { loadConfig } from '../../config/load.js';
import { configLocation, type Locations } from '../../config/locations.js';
import { UserError } from '../../record/user-error.js';
import { type Check, ok, problem } from './check.js';

export async function checkConfig(flags: Locations): Promise<Check> {
  try {
    const { recording } = await loadConfig(flags);
    const settings = [`recording.maxPayloadBytes ${recording.maxPayloadBytes}`];
    return ok('config', `${configLocation(flags) ?? 'No config, so the defaults apply'}: ${settings.join(', ')}`);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return problem(
      'config',
      error.message,
      'Mend the config and restart the clients. Until then no payloads are recorded.',
    );
  }
}
