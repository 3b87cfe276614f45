import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type ConnectionsState, GIVEN_ID, type ServerFacts } from '../../shared/calls/connections';
import { plural } from '../../shared/wording';
import { Banner, Button, classes, Dialog, FailureNote } from '../ui';
import { ConnectionFields } from './ConnectionFields';
import { closeDialog } from './dialogs';
import { useConnectionForm } from './useConnectionForm';

export function ConnectionsDialog({ state, firstId }: { state: ConnectionsState; firstId: string | null }): ReactNode {
  const servers = state.connections.filter(({ address }) => address !== null);
  const form = useConnectionForm(servers.find(({ id }) => id === firstId));
  const { draft, doing } = form;
  const [removingId, setRemovingId] = useState<string>();
  const shown = servers.find(({ id }) => id === draft.id);
  const isRemoving = shown !== undefined && shown.id === removingId;

  const footer = isRemoving ? (
    <>
      <span className="spacer">Forget this connection and its password? The database itself is not touched.</span>
      <Button key="keep" autoFocus onPress={() => setRemovingId(undefined)}>
        Keep it
      </Button>
      <Button key="forget" variant="danger" onPress={form.remove}>
        Forget it
      </Button>
    </>
  ) : (
    <>
      <Button isPending={doing === 'test'} onPress={form.test}>
        Test
      </Button>
      {shown && shown.id !== GIVEN_ID && <Button onPress={() => setRemovingId(shown.id)}>Remove</Button>}
      <span className="spacer" />
      <Button onPress={closeDialog}>Close</Button>
      <Button isPending={doing === 'save'} onPress={form.save}>
        Save
      </Button>
      <Button type="submit" variant="primary" isPending={doing === 'connect'}>
        Save and connect
      </Button>
    </>
  );
  return (
    <Dialog
      title="Connections"
      subtitle="Work on a Postgres server. Browsing creates nothing there."
      size="medium"
      className={classes(servers.length > 0 && 'with-connection-list')}
      onClose={closeDialog}
      onSubmit={form.connect}
      footer={footer}
    >
      <div className="connections">
        {servers.length > 0 && (
          <ul className="connection-list" aria-label="Saved connections">
            {[...servers, undefined].map((server) => (
              <li key={server?.id ?? 'new'}>
                <button
                  type="button"
                  className="list-item"
                  aria-current={server === shown}
                  onClick={() => form.show(server)}
                >
                  {!server && <Plus size={14} aria-hidden />}
                  <span className="truncate">{server?.name ?? 'New connection'}</span>
                </button>
              </li>
            ))}
          </ul>
        )}
        <ConnectionFields key={draft.id} draft={draft} saved={shown} onChange={form.change} />
      </div>
      {(form.failure || form.facts) && (
        <div className="connection-outcome">
          <FailureNote failure={form.failure} />
          {form.facts && <Facts facts={form.facts} readOnly={draft.readOnly} />}
        </div>
      )}
    </Dialog>
  );
}

function Facts({ facts, readOnly }: { facts: ServerFacts; readOnly: boolean }): ReactNode {
  const { version, encrypted, tables, mayWrite } = facts;
  return (
    <Banner tone="good">
      <strong>The connection works.</strong> Postgres {version}, {encrypted ? 'encrypted' : 'not encrypted'},{' '}
      {plural(tables, 'table')}.{!mayWrite && !readOnly && ' This user can browse, search and export, but not change.'}
    </Banner>
  );
}
