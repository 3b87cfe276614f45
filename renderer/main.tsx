import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/inter/wght-italic.css';
import './ui/theme.css';
import './ui';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { followResults } from './grid/follow';
import { loadPreferences } from './session/preferences';
import { refreshTables, resetTables } from './session/tables';
import { showFailure } from './ui/Toasts';

async function start(root: HTMLElement): Promise<void> {
  await loadPreferences().catch(showFailure);
  followResults();
  void resetTables();
  createRoot(root).render(<App />);
  // Another program may have written while the user was away.
  window.addEventListener('focus', refreshTables);
}

window.addEventListener('unhandledrejection', (event) => showFailure(event.reason));
void start(document.getElementById('root') ?? document.body);
