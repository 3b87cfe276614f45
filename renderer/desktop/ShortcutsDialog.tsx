import type { ReactNode } from 'react';
import { MENU_COMMANDS } from '../../shared/shortcuts';
import { Button, Dialog, writeKeys } from '../ui';

type Shortcut = [what: string, keys: string];

const fromMenu = Object.values(MENU_COMMANDS).flatMap(({ label, keys }): Shortcut[] =>
  keys ? [[label.replace('…', ''), keys]] : [],
);

const GROUPS: Record<string, Shortcut[]> = {
  Anywhere: [...fromMenu, ['Zoom in', 'CmdOrCtrl+='], ['Zoom out', 'CmdOrCtrl+-']],
  'In the table': [
    ['Move', 'Arrow keys'],
    ['First cell', 'CmdOrCtrl+Home'],
    ['Last cell', 'CmdOrCtrl+End'],
    ['Edit the cell, or sort by a heading', 'Enter'],
    ['Save and go down', 'Enter'],
    ['Save and go right', 'Tab'],
    ['Save and go left', 'Shift+Tab'],
    ['Fill down', 'CmdOrCtrl+D'],
    ['Leave the cell unchanged', 'Esc'],
    ['Set to unknown', 'Delete'],
    ['Mark several cells', 'Shift+Arrow keys'],
    ['Mark all cells', 'CmdOrCtrl+A'],
    ['Select the row', 'Space'],
    ['Copy', 'CmdOrCtrl+C'],
    ['Paste', 'CmdOrCtrl+V'],
    ['Menu of the cell or heading', 'Shift+F10'],
    ['Leave the table', 'F6'],
  ],
};

export function ShortcutsDialog({ onClose }: { onClose: () => void }): ReactNode {
  const close = (
    <Button variant="primary" autoFocus onPress={onClose}>
      Close
    </Button>
  );
  return (
    <Dialog title="Keyboard shortcuts" size="medium" onClose={onClose} footer={close}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: in a short window it scrolls, so the keyboard must reach it */}
      <div className="shortcuts" tabIndex={0}>
        {Object.entries(GROUPS).map(([title, shortcuts]) => (
          <section key={title}>
            <h3 className="section-title">{title}</h3>
            <dl>
              {shortcuts.map(([what, keys]) => (
                <div key={what} className="row">
                  <dt className="spacer">{what}</dt>
                  <dd>
                    <kbd>{writeKeys(keys)}</kbd>
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
