import type { Feature } from '../session/features';
import { ChangedCellsDialog } from './ChangedCellsDialog';
import './corrections.css';

export const correctionsFeature: Feature = {
  Overlay: ChangedCellsDialog,
};
