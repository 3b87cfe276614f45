import { useGrid } from '../../session/grid';
import { runAndReport } from '../../ui';
import { copyCells, cutCells, pasteCells } from '../actions/blocks';
import { cursorAt } from '../cursor/handle';

/** The events come to the document, because a cell is no text input. They also carry the native menu's commands. */
export function listenToClipboard(): () => void {
  const listening = new AbortController();
  function on(name: 'copy' | 'cut' | 'paste', action: (text: string) => unknown): void {
    const listener = (event: ClipboardEvent): void => {
      const cursor = cursorAt(document.activeElement);
      if (!cursor) return;
      event.preventDefault();
      useGrid.setState({ cursor });
      void runAndReport(() => action(event.clipboardData?.getData('text/plain') ?? ''));
    };
    document.addEventListener(name, listener, { capture: true, signal: listening.signal });
  }
  on('copy', copyCells);
  on('cut', cutCells);
  on('paste', pasteCells);
  return () => listening.abort();
}
