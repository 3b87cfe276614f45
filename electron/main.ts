import { join } from 'node:path';
import { app } from 'electron';
import { homePaths } from './app/paths';
import { failToStart } from './desktop/faults';
import { confinePages } from './desktop/page';
import { claimSingleInstance } from './desktop/single-instance';
import { startDesktop } from './desktop/start';

const paths = homePaths(process.env);
// Chromium's own files and the single-instance lock go with the home, so two homes can be open at once.
app.setPath('userData', join(paths.home, 'window'));
confinePages();

const opened = claimSingleInstance();
if (opened) {
  app
    .whenReady()
    .then(() => startDesktop(paths, opened))
    .catch(failToStart);
} else app.exit();
