import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchApp } from '../support/app';
import { newFolder } from '../support/cli';
import { newDatabase } from '../support/database';

/** A server of the test's own on loopback, which counts who comes. */
async function listener() {
  const server = createServer((_, response) => response.end());
  const visits = [];
  server.on('connection', (socket) => visits.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return { url: `http://127.0.0.1:${server.address().port}/`, visits };
}

test('the page has no Node, and cannot leave, open windows, fetch, run inline code or use devices', async () => {
  const { url, visits } = await listener();
  const app = await launchApp({ database: (await newDatabase()).url });
  const home = app.page.url();
  const outcome = await app.page.evaluate(async (url) => {
    const inline = Object.assign(document.createElement('script'), { textContent: 'window.ranInline = true' });
    document.head.append(inline);
    const image = Object.assign(new Image(), { src: url });
    const state = async (name) => (await navigator.permissions.query({ name })).state;
    return {
      node: [typeof require, typeof process],
      bridge: Object.keys(window.tagwell),
      ranInline: window.ranInline === true,
      opened: window.open(url),
      fetched: await fetch(url).then(Boolean, () => false),
      image: await image.decode().then(Boolean, () => false),
      permissions: await Promise.all(['camera', 'geolocation', 'notifications', 'clipboard-read'].map(state)),
    };
  }, url);
  expect(outcome).toEqual({
    node: ['undefined', 'undefined'],
    bridge: ['call', 'cancel', 'on', 'pathOf'],
    ranInline: false,
    opened: null,
    fetched: false,
    image: false,
    permissions: ['denied', 'denied', 'denied', 'granted'],
  });

  const afterLink = await app.inMain(async ({ BrowserWindow }, url) => {
    const [{ webContents }, ...others] = BrowserWindow.getAllWindows();
    const attempt = new Promise((resolve) => webContents.once('will-frame-navigate', resolve));
    webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    const { sandbox, contextIsolation } = webContents.getLastWebPreferences();
    const stopped = (await attempt).defaultPrevented;
    return { stopped, url: webContents.getURL(), others: others.length, sandbox, contextIsolation };
  }, url);
  expect(afterLink).toEqual({ stopped: true, url: home, others: 0, sandbox: true, contextIsolation: true });
  expect(visits).toEqual([]);
});

test('a call from another window is refused, and a malformed one is answered', async () => {
  const app = await launchApp({ database: (await newDatabase()).url });
  expect(await app.call('tables.describe', { table: 7 })).toMatchObject({ ok: false, failure: { kind: 'usage' } });
  const answer = await app.inMain(async ({ app, BrowserWindow }) => {
    const preload = `${app.getAppPath()}/out/preload/preload.js`;
    const other = new BrowserWindow({ show: false, webPreferences: { preload } });
    await other.loadURL('about:blank');
    return other.webContents.executeJavaScript(`tagwell.call('1', 'tables.list', {}).catch(String)`);
  });
  expect(answer).toMatch(/Refused/);
});

/** The addresses, names and URLs in the events of Chromium's network log. */
function addressesIn(netLog) {
  const [heading, events] = readFileSync(netLog, 'utf8').split('"events"');
  expect(heading).toContain('URL_REQUEST_START_JOB');
  return [...new Set(events.match(/(?<="(url|host|address)":")[^"]+/g))];
}

test('from start to end the app reaches nothing but its database', async () => {
  const database = (await newDatabase()).url;
  const netLog = join(newFolder(), 'network.json');
  const app = await launchApp({ database, args: [`--log-net-log=${netLog}`] });
  const { page } = app;
  await app.inMain(() => {
    const peers = process.report.getReport().libuv.map((handle) => handle.remoteEndpoint?.port);
    // Those that it accepted are the test's own connections to the debugger, which the report leaves out.
    globalThis.ports = peers.filter(Boolean);
    process.getBuiltinModule('diagnostics_channel').subscribe('net.client.socket', ({ socket }) => {
      socket.on('connectionAttempt', (_, port) => globalThis.ports.push(port));
      socket.on('lookup', (_error, _address, _family, host) => globalThis.ports.push(host));
    });
  });
  await page.getByRole('button', { name: 'Try an example' }).click();
  await page.getByRole('button', { name: /^Import \d+ records/ }).click();
  await page.getByRole('button', { name: 'Done' }).click();
  await app.menu('find');
  await page.keyboard.type('mispeled wurds');
  await app.menu('about');
  await page.getByRole('dialog', { name: 'About Tagwell' }).waitFor();
  expect(new Set(await app.inMain(() => globalThis.ports))).toEqual(new Set([Number(new URL(database).port)]));
  await app.quit();
  expect(addressesIn(netLog)).toEqual([]);
});
