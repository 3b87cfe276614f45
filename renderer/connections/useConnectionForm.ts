import { useEffect, useRef, useState } from 'react';
import type { Connection, ConnectionDraft, ServerFacts } from '../../shared/calls/connections';
import { type Failure, toFailure } from '../../shared/errors';
import { call } from '../api';
import { switchTo, useConnections } from '../session/connections';
import { showNotice } from '../ui';
import { closeDialog } from './dialogs';

type Doing = 'test' | 'save' | 'connect' | 'remove';

interface Outcome {
  doing?: Doing;
  facts?: ServerFacts;
  failure?: Failure;
}

interface ConnectionForm extends Outcome, Record<Doing, () => void> {
  draft: ConnectionDraft;
  change: (draft: ConnectionDraft) => void;
  /** Puts a saved connection in the form, or empties it for a new one. */
  show: (connection?: Connection) => void;
}

function draftOf(connection?: Connection): ConnectionDraft {
  if (!connection) return { name: '', address: {}, readOnly: false };
  const { id, name, address, readOnly } = connection;
  return { id, name, address: address ?? {}, readOnly };
}

export function useConnectionForm(first?: Connection): ConnectionForm {
  const [draft, setDraft] = useState(draftOf(first));
  const [outcome, setOutcome] = useState<Outcome>({});
  const latest = useRef<AbortController>(null);
  useEffect(() => () => latest.current?.abort(), []);

  /** An answer about what the form held before would mislead, so a change drops it. */
  function change(next: ConnectionDraft): void {
    latest.current?.abort();
    setOutcome({});
    setDraft(next);
  }

  const act = (doing: Doing, work: (signal: AbortSignal) => Promise<Outcome>) => async (): Promise<void> => {
    if (outcome.doing === doing) return;
    latest.current?.abort();
    latest.current = new AbortController();
    const { signal } = latest.current;
    setOutcome({ doing });
    const next = await work(signal).catch((error) => ({ failure: toFailure(error) }));
    if (!signal.aborted) setOutcome(next);
  };
  const show = (connection?: Connection): void => change(draftOf(connection));

  return {
    ...outcome,
    draft,
    change,
    show,
    test: act('test', async (signal) => ({ facts: await call('connections.test', draft, { signal }) })),
    save: act('save', async () => {
      const saved = await call('connections.save', draft);
      show(saved);
      showNotice(`Saved ${saved.name}.`);
      return {};
    }),
    connect: act('connect', async (signal) => {
      await call('connections.test', draft, { signal });
      signal.throwIfAborted();
      const { id, password } = await call('connections.save', draft);
      if (id !== useConnections.getState().state?.currentId) await switchTo(id);
      closeDialog();
      if (draft.password && password === 'memory') {
        showNotice('This computer has no keyring, so the password is kept only until Tagwell closes.');
      }
      return {};
    }),
    remove: act('remove', async () => {
      if (draft.id) await call('connections.remove', { id: draft.id });
      show();
      return {};
    }),
  };
}
