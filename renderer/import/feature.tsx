import type { Feature } from '../session/features';
import { Button } from '../ui';
import { ImportFlow } from './ImportFlow';
import { chooseAndImport } from './store';

export const importFeature: Feature = {
  Toolbar: () => (
    <Button variant="primary" onPress={() => chooseAndImport()}>
      Import
    </Button>
  ),
  Overlay: ImportFlow,
};
