import { POLICY_TOPICS } from '../../shop/tools/catalogue.js';
import { attempt } from '../conversation.js';
import type { Scene } from '../scene.js';

export async function readPolicy({ chat, random }: Scene): Promise<void> {
  await chat.call('get_policy', { topic: random.pick(POLICY_TOPICS) });
}

/** Now and then, a call that has nothing to do with those around it. */
export async function wander(scene: Scene): Promise<void> {
  const { chat, random, shop } = scene;
  if (random.chance(0.06)) await readPolicy(scene);
  else if (random.chance(0.04)) await chat.call('get_product', { sku: random.pick([...shop.products.keys()]) });
}

/** Now and then, a first try with a wrong argument. */
export async function blunder({ chat, random }: Scene, tool: string, wrong: Record<string, unknown>): Promise<void> {
  if (random.chance(0.07)) await attempt(chat.call(tool, wrong));
}
