import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface EmptyStateProps {
  title: string;
  icon?: LucideIcon;
  /** Buttons, shown beneath. */
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ title, icon: Icon, action, children }: EmptyStateProps): ReactNode {
  return (
    <div className="empty-state">
      {Icon && <Icon size={26} strokeWidth={1.5} aria-hidden />}
      <h2>{title}</h2>
      {children && <div>{children}</div>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}
