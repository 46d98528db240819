const nameOf = ({ scenario, id }) => `${scenario}: ${id}`;
export const passed = (checks) => checks.filter(({ status }) => status === 'SUCCESS');
export const faulted = (checks) => checks.filter(({ status }) => status === 'FAILURE' || status === 'WARNING');
export const describe = (check) =>
  `${nameOf(check)}${check.errorMessage ? ` (${check.errorMessage.split('\n', 1)[0]})` : ''}`;

/** The checks that pass directly and fail, or are not reached, through the proxy. An id may recur within a scenario. */
export function losses(direct, proxied) {
  const left = passed(proxied).map(nameOf);
  return passed(direct).flatMap((check) => {
    const at = left.indexOf(nameOf(check));
    if (at === -1) return [faulted(proxied).find((other) => nameOf(other) === nameOf(check)) ?? check];
    left.splice(at, 1);
    return [];
  });
}
