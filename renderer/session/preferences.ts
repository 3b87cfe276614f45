import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { type Preferences, preferencesSchema } from '../../shared/calls/desktop';
import { call } from '../api';

export const usePreferences: UseBoundStore<StoreApi<Preferences>> = create<Preferences>(() =>
  preferencesSchema.parse({}),
);

/** To be awaited before the first render. */
export async function loadPreferences(): Promise<void> {
  usePreferences.setState(await call('desktop.preferences', {}));
}

/** Takes effect at once, and is remembered for the next start. */
export function setPreferences(change: Partial<Preferences>): void {
  usePreferences.setState(change);
  void call('desktop.setPreferences', usePreferences.getState());
}

const SYSTEM_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** The zone in which times are shown and typed: the chosen one, or the system's. */
export function displayZone({ zone }: Preferences = usePreferences.getState()): string {
  return zone ?? SYSTEM_ZONE;
}

export function useZone(): string {
  return usePreferences(displayZone);
}
