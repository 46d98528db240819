import { Fragment, type ReactNode } from 'react';

/** A chain in one line, which wraps between its steps rather than within them. */
export function ChainTitle({ title }: { title: string }): ReactNode {
  return (
    <span className="chain-title">
      {title.split(/ (?=→ )/).map((step, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a step may come twice, and none holds state
        <Fragment key={index}>
          {index > 0 && ' '}
          <span>{step}</span>
        </Fragment>
      ))}
    </span>
  );
}
