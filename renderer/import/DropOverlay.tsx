import { FileDown } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { createPortal } from 'react-dom';
import { pathOfFile } from '../api';
import { showNotice } from '../ui';
import { startImport } from './store';

/** Makes the whole window take files, except the elements marked `data-own-drop`. */
export function DropOverlay(): ReactNode {
  const [isOver, setOver] = useState(false);

  useEffect(() => {
    const stop = new AbortController();
    const options = { capture: true, signal: stop.signal };
    const onOver = (event: DragEvent): void => setOver(claim(event));
    const onDrop = (event: DragEvent): void => {
      setOver(false);
      if (claim(event)) importDropped([...(event.dataTransfer?.files ?? [])]);
    };
    window.addEventListener('dragenter', onOver, options);
    window.addEventListener('dragover', onOver, options);
    window.addEventListener('dragleave', (event) => event.relatedTarget ?? setOver(false), options);
    window.addEventListener('drop', onDrop, options);
    return () => stop.abort();
  }, []);

  if (!isOver) return null;
  return createPortal(
    <div className="drop-overlay">
      <div className="stack">
        <FileDown size={30} strokeWidth={1.5} aria-hidden />
        <strong>Drop to import</strong>
        <span className="muted">
          JSON, CSV, Excel, zips and folders. You will see a preview before anything is stored.
        </span>
      </div>
    </div>,
    document.body,
  );
}

/** Says whether the drag is an import, and if so keeps it from the controls beneath. */
function claim(event: DragEvent): boolean {
  const isOwn = event.target instanceof Element && event.target.closest('[data-own-drop]');
  if (isOwn || !event.dataTransfer?.types.includes('Files')) return false;
  event.preventDefault();
  event.stopPropagation();
  event.dataTransfer.dropEffect = 'copy';
  return true;
}

function importDropped(files: File[]): void {
  const paths = files.map(pathOfFile);
  if (paths.includes('')) showNotice('That is not a file on this computer. Save it first, then drop it here.');
  else void startImport(paths);
}
