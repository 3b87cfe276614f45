import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/inter/wght-italic.css';
import './ui/theme.css';
import './ui';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { loadPreferences } from './desktop/preferences';
import { followResults } from './grid/follow';
import { refreshTables, resetTables } from './tables/store';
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
