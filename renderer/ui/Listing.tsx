import type { ReactNode } from 'react';
import { classes } from './classes';

/** A table that scrolls under its header. */
export function Listing(props: { label: string; className?: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what takes the focus
    <section className={classes('scroller', props.className)} tabIndex={0} aria-label={props.label}>
      <table className="listing">{props.children}</table>
    </section>
  );
}
