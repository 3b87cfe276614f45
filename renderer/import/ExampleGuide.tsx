import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Table } from '../../shared/tables';
import { refOf } from '../session/tables';
import { useCall } from '../session/useCall';
import { Banner, Button, IconButton } from '../ui';
import { useExample } from './state';
import { importExample } from './store';

/** Leads from the example to its next file, so that a new user sees a correction outlive it. */
export function ExampleGuide({ table }: { table: Table }): ReactNode {
  const { label, week } = useExample();
  const isShown = label === table.label;
  const corrected = useCall(
    'search.count',
    isShown ? { table: refOf(table), search: { query: 'corrected:*' } } : null,
  ).data;
  if (!isShown || corrected === undefined) return null;
  const actions = (
    <>
      {week === 1 && (
        <Button variant={corrected > 0 ? 'primary' : 'plain'} onPress={() => importExample(2)}>
          Bring in next week's file
        </Button>
      )}
      <IconButton icon={X} label="Hide this hint" onPress={() => useExample.setState({ label: null })} />
    </>
  );
  return (
    <Banner tone={week === 2 ? 'good' : 'info'} className="example-guide" action={actions}>
      {week === 2 &&
        "The table has next week's values, and your corrections stayed. Search for corrected:* to see them."}
      {week === 1 && corrected === 0 && 'Correct something: click a cell of awards, type a number and press Enter.'}
      {week === 1 &&
        corrected > 0 &&
        'The cell now carries a mark, and remembers what the file said. A week later, a newer file arrives.'}
    </Banner>
  );
}
