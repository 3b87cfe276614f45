import type { Feature } from '../session/features';
import { Button } from '../ui';
import { ExampleGuide } from './ExampleGuide';
import { ImportFlow } from './ImportFlow';
import { chooseAndImport, importExample } from './store';

export const importFeature: Feature = {
  commands: () => [
    { id: 'example', label: 'Try an example', run: () => importExample() },
    { id: 'example.next', label: "Try the example's next file", run: () => importExample(2) },
  ],
  Toolbar: () => (
    <Button variant="primary" onPress={() => chooseAndImport()}>
      Import
    </Button>
  ),
  UnderGrid: ExampleGuide,
  Overlay: ImportFlow,
};
