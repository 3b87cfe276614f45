import type { ReactNode } from 'react';
import type { ImportResult } from '../../shared/imports';
import { plural } from '../../shared/wording';
import { openProblems } from '../session/dialogs';
import { openTable } from '../session/tables';
import { Banner, Button, Dialog, showFailure } from '../ui';
import { closeImport } from './store';
import { describeResult } from './wording';

export function SummaryDialog({ results }: { results: ImportResult[] }): ReactNode {
  const records = results.reduce((sum, result) => sum + result.records, 0);
  const done = (
    <Button variant="primary" autoFocus onPress={closeImport}>
      Done
    </Button>
  );
  return (
    <Dialog size="medium" title={`Imported ${plural(records, 'record')}`} onClose={closeImport} footer={done}>
      {[...results.entries()].map(([position, result]) => (
        <Outcome key={position} result={result} />
      ))}
    </Dialog>
  );
}

function Outcome({ result }: { result: ImportResult }): ReactNode {
  const { label, problems, notices } = result;
  function review(): void {
    closeImport();
    openTable(result.table).then(openProblems).catch(showFailure);
  }
  return (
    <section className="stack import-outcome" aria-label={label}>
      <p>
        <strong>{label}</strong>: {describeResult(result)}.
      </p>
      {problems > 0 && (
        <Banner tone="warning" action={<Button onPress={review}>Review {plural(problems, 'problem')}</Button>}>
          What did not fit or could not be read is kept as it was in the file, for you to correct.
        </Banner>
      )}
      {notices.length > 0 && <Banner>{notices.join('\n')}</Banner>}
    </section>
  );
}
