import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { app, protocol, session } from 'electron';

const SCHEME = 'tagwell';
const ORIGIN = `${SCHEME}://app`;
export const PAGE_URL: string = `${ORIGIN}/index.html`;

/** Inline styles are allowed because the grid and the controls inject their own. Nothing else is inline. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const CLIPBOARD_PERMISSIONS = new Set(['clipboard-read', 'clipboard-sanitized-write']);

/** To be called before the app is ready. The page gets an origin of its own, with none of the powers of `file:`. */
export function confinePages(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  // Chromium has no business on the network, not even to look for a proxy. Node's sockets are not affected.
  app.commandLine.appendSwitch('no-proxy-server');
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  app.on('session-created', (created) => {
    // The spell checker would download its dictionaries.
    created.setSpellCheckerEnabled(false);
    created.setSpellCheckerLanguages([]);
  });
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-frame-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

/** Serves the built window from `folder`, and refuses every other request and every permission but the clipboard. */
export function servePage(folder: string): void {
  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_, permission) => CLIPBOARD_PERMISSIONS.has(permission));
  defaultSession.setPermissionRequestHandler((_, permission, answer) => answer(CLIPBOARD_PERMISSIONS.has(permission)));
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !url.startsWith(`${ORIGIN}/`) && !url.startsWith('devtools:') }),
  );
  protocol.handle(SCHEME, async ({ url }) => {
    // The URL parser has resolved every `..` and the path is not decoded, so it stays inside the folder.
    const file = join(folder, new URL(url).pathname);
    const body = await readFile(file).catch(() => null);
    return new Response(body, {
      status: body ? 200 : 404,
      headers: {
        'Content-Type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream',
        'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      },
    });
  });
}
