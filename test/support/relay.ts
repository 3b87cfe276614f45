import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Listens on a free port of loopback until the test ends. */
export async function listen(onSocket) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}));
    onSocket(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const dropAll = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    dropAll();
    server.close();
  });
  return { port: server.address().port, dropAll };
}

/** Stands between Tagwell and the server at `url`, as a network that can fail. */
export async function newRelay(url) {
  const target = new URL(url);
  let isDown = false;
  let trap = null;
  const relay = { messages: 0 };
  const { port, dropAll } = await listen((near) => {
    if (isDown) return near.destroy();
    const far = connect(Number(target.port), target.hostname).on('error', () => {});
    far.pipe(near);
    near.on('close', () => far.end());
    far.on('close', () => near.destroy());
    near.on('data', (data) => {
      relay.messages++;
      const sprung = trap && data.includes(trap.text) ? trap : null;
      if (!sprung || sprung.delivered) far.write(data);
      if (!sprung) return;
      trap = null;
      isDown = sprung.staysDown;
      far.unpipe(near).resume();
      near.destroy();
    });
  });
  return Object.assign(relay, {
    url: Object.assign(new URL(url), { port }).href,
    /** Drops the open connections, and lets new ones through. */
    dropAll,
    goDown() {
      isDown = true;
      dropAll();
    },
    comeBack() {
      isDown = false;
    },
    /** Drops the connection that next sends this text, before or after the server has got it. */
    dropAt(text, { delivered = false, staysDown = false } = {}) {
      trap = { text, delivered, staysDown };
    },
  });
}
