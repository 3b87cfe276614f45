import { DatabaseZap } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import { Grid } from '../grid/Grid';
import { NoResults } from '../search/NoResults';
import { SearchBar } from '../search/SearchBar';
import { useOffline } from '../session/connections';
import { refreshTables, useTables } from '../session/tables';
import { Button, EmptyState, ErrorBoundary, FailureNote, Spinner, useAction } from '../ui';
import { Contributions } from './Contributions';
import { StatusBar } from './StatusBar';
import { SidebarButton, Toolbar } from './Toolbar';
import { Welcome } from './Welcome';

/** The middle of the window. */
export function Workbench(): ReactNode {
  const table = useTables((state) => state.current);
  const failure = useTables((state) => state.failure);
  const offline = useOffline();
  return (
    <>
      {table ? (
        <>
          <Toolbar table={table} />
          <div className="search-row">
            <SearchBar />
          </div>
          {!offline && <FailureNote failure={failure} onRetry={refreshTables} />}
          <ErrorBoundary>
            <Grid noResults={<NoResults />} />
          </ErrorBoundary>
          <Contributions to="UnderGrid" table={table} />
        </>
      ) : (
        <NoTable />
      )}
      <StatusBar />
    </>
  );
}

function NoTable(): ReactNode {
  const { ready, failure } = useTables();
  return (
    <div className="no-table">
      <SidebarButton />
      {ready ? <Welcome /> : failure ? <Failed failure={failure} /> : <Starting />}
    </div>
  );
}

function Starting(): ReactNode {
  return (
    <div className="empty-state late">
      <Spinner label="Opening the database" />
      Opening the database…
    </div>
  );
}

function Failed({ failure }: { failure: Failure }): ReactNode {
  const { run, pending } = useAction();
  if (useOffline()) return <EmptyState icon={DatabaseZap} title="The tables will show once the database answers" />;
  const retry = (
    <Button variant="primary" isPending={pending} onPress={() => run(refreshTables)}>
      Try again
    </Button>
  );
  return (
    <EmptyState icon={DatabaseZap} title={failure.message} action={retry}>
      {failure.remedy}
    </EmptyState>
  );
}
