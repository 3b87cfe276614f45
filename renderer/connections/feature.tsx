import { menuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { backUp, restore } from './backups';
import { ConnectionDialogs } from './ConnectionDialogs';
import { manageConnections } from './dialogs';

export const connectionsFeature: Feature = {
  commands: () => [
    menuCommand('connections', manageConnections),
    menuCommand('backup', backUp),
    menuCommand('restore', restore),
  ],
  Overlay: ConnectionDialogs,
};
