import { ChevronDown, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { EMBEDDED_ID } from '../../shared/calls/connections';
import { currentOf, switchTo, useConnections } from '../session/connections';
import { useTables } from '../session/tables';
import { Button, Menu, type MenuEntry } from '../ui';
import { backUp, restore } from './backups';
import { manageConnections, openDialog } from './dialogs';
import './connections.css';

const HEALTH_LABELS = { connecting: 'connecting', connected: 'connected', failed: 'not connected' };

/** The top of the sidebar: the current database, its health, and the way to the others. */
export function ConnectionSwitcher(): ReactNode {
  const state = useConnections((store) => store.state);
  const hasOwnTable = useTables(({ tables }) => tables.some((table) => table.own));
  const current = currentOf(state);
  const isEmbedded = current?.id === EMBEDDED_ID;
  const connections = state?.connections ?? [];
  const entries: MenuEntry[] = [
    ...connections.map(({ id, name, readOnly }) => ({
      label: name,
      hint: readOnly ? 'read-only' : undefined,
      isChecked: id === current?.id,
      onAction: () => id !== current?.id && switchTo(id),
    })),
    'separator',
    { label: connections.length > 1 ? 'Connections…' : 'Connect to a server…', onAction: manageConnections },
    'separator',
    isEmbedded && {
      label: 'Copy a table to a server…',
      isDisabled: !hasOwnTable,
      onAction: () => openDialog({ kind: 'copy' }),
    },
    isEmbedded && { label: 'Back up…', onAction: backUp },
    isEmbedded && { label: 'Restore a backup…', onAction: restore },
  ];
  const health = state?.health.state ?? 'connecting';
  const summary = `${current?.name ?? ''}, ${HEALTH_LABELS[health]}${current?.readOnly ? ', read-only' : ''}`;
  return (
    <Menu entries={entries}>
      <Button className="connection-switcher" aria-label={`Database: ${summary}`} title={summary}>
        <span className={`health ${health}`} />
        <span className="truncate spacer">{current?.name}</span>
        {current?.readOnly && <Lock size={13} aria-hidden />}
        <ChevronDown size={14} aria-hidden />
      </Button>
    </Menu>
  );
}
