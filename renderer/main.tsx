import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/inter/wght-italic.css';
import './ui/theme.css';
import './ui';
import { createRoot } from 'react-dom/client';
import { installFeatures } from './session/features';
import { loadPreferences } from './session/preferences';
import { followResults } from './session/results';
import { refreshTables, resetTables } from './session/tables';
import { App } from './shell/App';
import { FEATURES } from './shell/features';
import { showFailure, watchTyping } from './ui';

async function start(root: HTMLElement): Promise<void> {
  // The grid measures its headers, which takes the font.
  await Promise.all([loadPreferences(), document.fonts.load('13px "Inter Variable"')]).catch(showFailure);
  watchTyping();
  installFeatures(FEATURES);
  followResults();
  void resetTables();
  createRoot(root).render(<App />);
  // Another program may have written while the user was away.
  window.addEventListener('focus', refreshTables);
}

window.addEventListener('unhandledrejection', (event) => showFailure(event.reason));
void start(document.getElementById('root') ?? document.body);
