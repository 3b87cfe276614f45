import './desktop.css';
import { type ReactNode, useEffect, useState } from 'react';
import { fromFailure } from '../../shared/errors';
import { call, onEvent } from '../api';
import { listenForCommands, useMenuCommand } from '../session/commands';
import type { Feature } from '../session/features';
import { showFailure } from '../ui';
import { AboutDialog } from './AboutDialog';
import { ShortcutsDialog } from './ShortcutsDialog';

async function showFailures(): Promise<void> {
  for (const failure of await call('desktop.takeFailures', {})) showFailure(fromFailure(failure));
}

/** About and the list of shortcuts. Mounted once, it also passes on the menu's commands and main's failures. */
function DesktopDialogs(): ReactNode {
  const [open, setOpen] = useState<'about' | 'shortcuts' | null>(null);
  useEffect(listenForCommands, []);
  useEffect(() => {
    void showFailures();
    return onEvent('desktop.failed', showFailures);
  }, []);
  useMenuCommand('about', () => setOpen('about'));
  useMenuCommand('shortcuts', () => setOpen('shortcuts'));
  const close = (): void => setOpen(null);
  if (open === 'about') return <AboutDialog onClose={close} />;
  return open && <ShortcutsDialog onClose={close} />;
}

export const desktopFeature: Feature = { Overlay: DesktopDialogs };
