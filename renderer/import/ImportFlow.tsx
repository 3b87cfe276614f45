import './import.css';
import { type ReactNode, useEffect } from 'react';
import { call, onEvent } from '../api';
import { useMenuCommand } from '../session/commands';
import { DropOverlay } from './DropOverlay';
import { PreviewDialog } from './PreviewDialog';
import { ProgressDialog } from './ProgressDialog';
import { SummaryDialog } from './SummaryDialog';
import { useImport } from './state';
import { chooseAndImport, chooseFolderAndImport, startImport } from './store';

/** The drop target, the preview, the progress and the summary of an import. Mounted once. */
export function ImportFlow(): ReactNode {
  useMenuCommand('import', chooseAndImport);
  useMenuCommand('import-folder', chooseFolderAndImport);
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

function CurrentStep(): ReactNode {
  const { drafts, shown, running, results } = useImport();
  const draft = drafts[shown];
  if (results) return <SummaryDialog results={results} />;
  if (running) return <ProgressDialog />;
  // The key gives new files a new dialog, with the focus where Enter accepts them.
  return draft && <PreviewDialog key={drafts[0]?.request.files[0]} draft={draft} />;
}
