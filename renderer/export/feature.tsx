import type { Feature } from '../session/features';
import { ExportButton } from './ExportButton';

export const exportFeature: Feature = { Toolbar: ExportButton };
