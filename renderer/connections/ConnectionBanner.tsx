import { type ReactNode, useState } from 'react';
import { EMBEDDED_ID } from '../../shared/calls/connections';
import { call } from '../api';
import { currentOf, useConnections } from '../session/connections';
import { Banner, Button, useAction } from '../ui';
import { manageConnections } from './dialogs';

/** Says so when the database cannot be reached. */
export function ConnectionBanner(): ReactNode {
  const state = useConnections((store) => store.state);
  const { run, pending } = useAction();
  const current = currentOf(state);
  if (!state || !current) return null;
  if (state.health.state !== 'failed') return <DamagedSettings file={state.damagedSettings} />;
  const { failure, retrying } = state.health;
  const actions = (
    <>
      <Button isPending={pending} onPress={() => run(() => call('connections.retry', {}))}>
        Try now
      </Button>
      {current.id !== EMBEDDED_ID && <Button onPress={manageConnections}>Edit connection</Button>}
    </>
  );
  return (
    <Banner tone={retrying ? 'warning' : 'danger'} action={actions} className="connection-banner">
      <strong>
        Not connected to {current.id === EMBEDDED_ID ? 'the database on this computer' : current.name}.
        {retrying && ' Reconnecting…'}
      </strong>
      <div>
        {failure.message} {failure.remedy}
      </div>
    </Banner>
  );
}

function DamagedSettings({ file }: { file: string | null }): ReactNode {
  const [dismissed, setDismissed] = useState(false);
  if (file === null || dismissed) return null;
  const dismiss = <Button onPress={() => setDismissed(true)}>Dismiss</Button>;
  return (
    <Banner tone="warning" action={dismiss} className="connection-banner">
      <strong>The list of saved connections was damaged.</strong> Add them again: no table is affected. The old list is
      kept as {file}.
    </Banner>
  );
}
