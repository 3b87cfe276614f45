import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { setPreferences, usePreferences } from './preferences';

interface Layout {
  /** There is no room beside the grid, so the sidebar and the side panel open over it. */
  narrow: boolean;
  /** Which of the two is open in a narrow window. */
  drawer: 'sidebar' | 'panel' | null;
}

const narrowWindow = window.matchMedia('(width < 900px)');

export const useLayout: UseBoundStore<StoreApi<Layout>> = create<Layout>(() => ({
  narrow: narrowWindow.matches,
  drawer: null,
}));

narrowWindow.addEventListener('change', ({ matches }) => useLayout.setState({ narrow: matches, drawer: null }));

export function setDrawer(drawer: Layout['drawer']): void {
  useLayout.setState({ drawer });
}

export function showPanel(panelTab: string): void {
  setPreferences({ panelTab, panelOpen: true });
  setDrawer('panel');
}

export function togglePanel(): void {
  const { narrow, drawer } = useLayout.getState();
  if (narrow) setDrawer(drawer === 'panel' ? null : 'panel');
  else setPreferences({ panelOpen: !usePreferences.getState().panelOpen });
}
