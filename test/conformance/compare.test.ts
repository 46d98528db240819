import { expect, test } from 'vitest';
import { losses } from './compare.js';

const check = (id: string, status = 'SUCCESS', scenario = 'tools') => ({ scenario, id, status });

test('a check is lost if it fails, warns or is missing through the proxy, whatever else is gained', () => {
  const direct = [...['kept', 'fails', 'warns', 'twice', 'twice'].map((id) => check(id)), check('gained', 'FAILURE')];
  const worse = [check('fails', 'FAILURE'), check('warns', 'WARNING')];
  const proxied = [check('kept'), ...worse, check('twice'), check('twice', 'SUCCESS', 'other'), check('gained')];
  expect(losses(direct, proxied)).toEqual([...worse, check('twice')]);
  expect(losses(direct, direct)).toEqual([]);
});
