import type { ReactNode, UIEventHandler } from 'react';
import { classes } from './classes';

/** A table that scrolls under its header. */
export function Listing(props: {
  label: string;
  className?: string;
  onScroll?: UIEventHandler;
  children: ReactNode;
}): ReactNode {
  return (
    <section
      className={classes('scroller', props.className)}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what takes the focus
      tabIndex={0}
      aria-label={props.label}
      onScroll={props.onScroll}
    >
      <table className="listing">{props.children}</table>
    </section>
  );
}
