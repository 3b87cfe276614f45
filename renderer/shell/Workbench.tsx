import type { ReactNode } from 'react';
import { CorrectionButtons } from '../corrections/CorrectionButtons';
import { LastChange } from '../corrections/LastChange';
import { ExportButton } from '../export/ExportButton';
import { chooseAndImport } from '../import/store';
import { SearchBar } from '../search/SearchBar';
import { useTables } from '../tables/store';
import { Button, FailureNote, Spinner } from '../ui';
import { Welcome } from './Welcome';

export function Workbench(): ReactNode {
  const { current, ready, failure } = useTables();
  if (!ready) return failure ? <FailureNote failure={failure} /> : <Spinner />;
  if (!current) return <Welcome />;
  return (
    <>
      <div className="toolbar">
        <h1>{current.label}</h1>
        <span className="spacer" />
        <CorrectionButtons />
        <ExportButton />
        <Button variant="primary" onPress={() => chooseAndImport()}>
          Import
        </Button>
      </div>
      <div className="search-row">
        <SearchBar />
      </div>
      <div className="spacer" />
      <div className="status-bar">
        <span className="spacer" />
        <LastChange />
      </div>
    </>
  );
}
