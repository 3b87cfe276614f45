import type { ReactNode } from 'react';
import type { QueryWarning } from '../../../shared/search';
import { type Table, TYPE_LABELS } from '../../../shared/tables';
import { shorten } from '../../../shared/wording';
import { runCommand } from '../../session/commands';
import { applyOperation } from '../../session/operations';
import { displayZone } from '../../session/preferences';
import { setQuery, useSearch } from '../../session/search';
import { refOf } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Banner, Button, FailureNote, useAction } from '../../ui';

/** A half-typed query would be warned of at every key. */
const WARNINGS_DELAY_MS = 400;

/** Values that need a conversion get the dialog, whose preview shows what becomes of them. */
function remedyOf({ query, retype }: QueryWarning): [label: string, carryOut: () => unknown] | null {
  if (query !== undefined) return [`Search ${shorten(query, 40)}`, () => setQuery(query)];
  if (!retype) return null;
  const { field, type, fit } = retype;
  if (!fit) return ['Change type…', () => runCommand('fix.retype', { field })];
  return [`Change to ${TYPE_LABELS[type]}`, () => applyOperation({ kind: 'retype', field, type, zone: displayZone() })];
}

function Warning({ warning }: { warning: QueryWarning }): ReactNode {
  const { run, pending, failure } = useAction();
  const remedy = remedyOf(warning);
  const action = remedy && (
    <Button isPending={pending} onPress={() => run(remedy[1])}>
      {remedy[0]}
    </Button>
  );
  return (
    <>
      <Banner tone="warning" className="query-warning" action={action}>
        <strong>{warning.message}</strong> {warning.remedy}
      </Banner>
      <FailureNote failure={failure} />
    </>
  );
}

/** Where the query probably does not mean what it says, with the remedy one click away. */
export function QueryWarnings({ table }: { table: Table }): ReactNode {
  const query = useSearch((state) => state.search.query);
  const input = /[:<>=~]/.test(query) ? { table: refOf(table), search: { query } } : null;
  const { data, stale } = useCall('search.warnings', input, { delay: WARNINGS_DELAY_MS });
  return stale ? null : data?.map((warning) => <Warning key={warning.message} warning={warning} />);
}
