import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge } from '../shared/contract';
import { CHANNELS } from './desktop/channels';

/** Passes on the messages of a channel that carry `key`: a call's id, or an event's name. */
function listen<Payload>(channel: string, key: string, listener: (payload: Payload) => void): () => void {
  const receive = (_: unknown, to: string, payload: Payload): void => {
    if (to === key) listener(payload);
  };
  ipcRenderer.on(channel, receive);
  return () => void ipcRenderer.off(channel, receive);
}

const bridge: Bridge = {
  call(id, name, input, onProgress) {
    const stop = onProgress && listen(CHANNELS.progress, id, onProgress);
    return ipcRenderer.invoke(CHANNELS.call, id, name, input).finally(stop);
  },
  cancel: (id) => ipcRenderer.send(CHANNELS.cancel, id),
  on: (name, listener) => listen(CHANNELS.event, name, listener),
  pathOf: (file) => webUtils.getPathForFile(file as File),
};

contextBridge.exposeInMainWorld('tagwell', bridge);
