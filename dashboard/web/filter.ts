import { useSearchParams } from 'wouter';
import type { FilterText } from '../../record/parse-filter.js';
import { FILTER_KEYS } from '../api-types.js';

interface FilterState {
  filter: FilterText;
  /** The filter as a query string with its `?`, or empty. */
  search: string;
  setFilter(next: FilterText): void;
}

/** The filter lives in the address alone, so that a link, a reload and the back button all keep it. */
export function useFilter(): FilterState {
  const [params, setParams] = useSearchParams();
  const current = withValues((key) => params.get(key));
  return {
    filter: Object.fromEntries(current),
    search: current.size > 0 ? `?${current}` : '',
    setFilter: (next) => setParams(withValues((key) => next[key])),
  };
}

function withValues(read: (key: keyof FilterText) => string | null | undefined): URLSearchParams {
  return new URLSearchParams(FILTER_KEYS.map((key) => [key, read(key) ?? '']).filter(([, value]) => value));
}
