import './import.css';
import { type ReactNode, useEffect } from 'react';
import { call, onEvent } from '../api';
import { useMenuCommand } from '../session/commands';
import { DropOverlay } from './DropOverlay';
import { PreviewDialog } from './PreviewDialog';
import { ProgressDialog } from './ProgressDialog';
import { SummaryDialog } from './SummaryDialog';
import { useImport } from './state';
import { chooseAndImport, chooseFolderAndImport, importClipboard, importText, startImport } from './store';

/** The drop target, the preview, the progress and the summary of an import. Mounted once. */
export function ImportFlow(): ReactNode {
  useMenuCommand('import', chooseAndImport);
  useMenuCommand('import-folder', chooseFolderAndImport);
  useMenuCommand('import-clipboard', importClipboard);
  useEffect(listenForPastes, []);
  useEffect(() => {
    const importOpened = (): void => void call('desktop.takeOpened', {}).then(startImport);
    importOpened();
    return onEvent('desktop.opened', importOpened);
  }, []);
  return (
    <>
      <DropOverlay />
      <CurrentStep />
    </>
  );
}

/** Text that is pasted where nothing else takes it is imported. */
function listenForPastes(): () => void {
  const onPaste = ({ target, clipboardData, defaultPrevented }: ClipboardEvent): void => {
    const isTaken = target instanceof Element && target.closest('input, textarea, [contenteditable], .ag-root-wrapper');
    const isBusy = document.querySelector('[role=dialog]') && useImport.getState().drafts.length === 0;
    const text = clipboardData?.getData('text/plain') ?? '';
    // A single word or line is more likely meant for a cell or the search box.
    if (!defaultPrevented && !isTaken && !isBusy && /[{[\t]|\S\s*\n\s*\S/.test(text)) void importText(text);
  };
  document.addEventListener('paste', onPaste);
  return () => document.removeEventListener('paste', onPaste);
}

function CurrentStep(): ReactNode {
  const { drafts, shown, running, results } = useImport();
  const draft = drafts[shown];
  if (results) return <SummaryDialog results={results} />;
  if (running) return <ProgressDialog />;
  // The key gives new files a new dialog, with the focus where Enter accepts them.
  return draft && <PreviewDialog key={drafts[0]?.request.files[0]} draft={draft} />;
}
