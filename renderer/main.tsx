import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/inter/wght-italic.css';
import './ui/theme.css';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { resetTables } from './tables/store';
import { showFailure } from './ui';

window.addEventListener('unhandledrejection', (event) => showFailure(event.reason));
void resetTables();

const root = document.getElementById('root');
if (root) createRoot(root).render(<App />);
