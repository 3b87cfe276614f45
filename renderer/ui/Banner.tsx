import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import { Button } from './Button';
import { classes } from './classes';

const ICONS = { info: Info, good: CircleCheck, warning: TriangleAlert, danger: CircleAlert };

interface BannerProps {
  tone?: keyof typeof ICONS;
  /** Buttons, shown at the right. */
  action?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Banner({ tone = 'info', action, className, children }: BannerProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={classes('banner', tone, className)} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon size={15} aria-hidden />
      <div className="banner-text">{children}</div>
      {action}
    </div>
  );
}

/** What happened and what to do about it. Shows nothing without a failure. */
export function FailureNote(props: { failure: Failure | null | undefined; onRetry?: () => void }): ReactNode {
  const { failure, onRetry } = props;
  if (!failure) return null;
  return (
    <Banner tone="danger" action={onRetry && <Button onPress={() => onRetry()}>Try again</Button>}>
      <strong>{failure.message}</strong> {failure.remedy}
    </Banner>
  );
}
