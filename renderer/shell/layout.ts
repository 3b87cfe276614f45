import { create, type StoreApi, type UseBoundStore } from 'zustand';

export type PanelTab = 'summary' | 'record' | 'history';

interface Layout {
  /** There is no room beside the grid, so the sidebar and the panel open over it. */
  narrow: boolean;
  drawer: 'sidebar' | 'panel' | null;
  panelOpen: boolean;
  tab: PanelTab;
}

const narrowWindow = window.matchMedia('(width < 900px)');

export const useLayout: UseBoundStore<StoreApi<Layout>> = create<Layout>(() => ({
  narrow: narrowWindow.matches,
  drawer: null,
  panelOpen: true,
  tab: 'summary',
}));

narrowWindow.addEventListener('change', ({ matches }) => useLayout.setState({ narrow: matches, drawer: null }));

export function showPanel(tab: PanelTab): void {
  useLayout.setState({ tab, panelOpen: true, drawer: 'panel' });
}
