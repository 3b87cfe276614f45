/** The only IPC channels. What travels on them is laid down in shared/contract.ts. */
export const CHANNELS = {
  call: 'tagwell:call',
  cancel: 'tagwell:cancel',
  progress: 'tagwell:progress',
  event: 'tagwell:event',
} as const;
