import type { Random } from '../random.js';
import type { Customer, ShopState } from '../shop/state.js';
import type { Conversation } from './conversation.js';

/** What a task's script works with. */
export interface Scene {
  chat: Conversation;
  random: Random;
  /** Read only for what the person would know, such as their own order numbers. */
  shop: ShopState;
  customer: Customer;
  /** The tool that gets a customer's orders in one call, once it is served. */
  composite: string | undefined;
  /** A value that moves from `first` in the first week to `last` today. */
  drift(first: number, last: number): number;
}
