import type { connectionCalls } from '../../shared/calls/connections';
import type { Handlers } from './call';
import type { Connections } from './manager';

export function connectionHandlers(connections: Connections): Handlers<typeof connectionCalls> {
  return {
    'connections.state': async () => connections.state(),
    'connections.test': (draft, { signal }) => connections.test(draft, signal),
    'connections.save': (draft) => connections.save(draft),
    'connections.remove': async ({ id }) => connections.remove(id),
    'connections.use': async ({ id }) => connections.use(id),
    'connections.retry': () => connections.retry(),
    'connections.postgresBuild': () => connections.postgresBuild(),
    'connections.chooseCaFile': (_, { dialogs }) => dialogs.chooseFileToOpen({ title: 'Choose the CA file' }),
  };
}
