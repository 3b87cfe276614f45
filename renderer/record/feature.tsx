import type { Feature } from '../session/features';
import { LeftDraftDialog } from './LeftDraftDialog';
import { RecordPanel } from './RecordPanel';

export const recordFeature: Feature = {
  tabs: [{ id: 'record', label: 'Record', Content: RecordPanel }],
  Overlay: LeftDraftDialog,
};
