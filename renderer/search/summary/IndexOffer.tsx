import type { ReactNode } from 'react';
import type { Table } from '../../../shared/tables';
import { listed } from '../../../shared/wording';
import { call } from '../../api';
import { refOf, refreshTables } from '../../session/tables';
import { useCall } from '../../session/useCall';
import { Button, FailureNote, useAction } from '../../ui';

/** Offers what would speed up the search of a large table's tags, and says what that does to the table. */
export function IndexOffer({ table }: { table: Table }): ReactNode {
  const input = { table: refOf(table) };
  const { data: fields } = useCall('search.indexOffer', input);
  const { run, pending, failure } = useAction();
  if (!fields?.length) return null;
  return (
    <section className="index-offer stack" aria-label="Faster tag search">
      <p>
        {table.own
          ? `Another program altered ${listed(fields)}, so each search reads every row until its tags are counted again.`
          : `An index on ${listed(fields)} would make tag search faster. It takes disk space, and others cannot write to ${table.label} while it is built.`}
      </p>
      <FailureNote failure={failure} />
      <Button isPending={pending} onPress={() => run(() => call('search.addIndex', input).then(refreshTables))}>
        {table.own ? 'Count the tags again' : 'Add the index'}
      </Button>
    </section>
  );
}
