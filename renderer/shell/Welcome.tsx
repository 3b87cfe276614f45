import { FileBraces } from 'lucide-react';
import type { ReactNode } from 'react';
import { chooseAndImport, importExample } from '../import/store';
import { Button } from '../ui';
import './welcome.css';

export function Welcome(): ReactNode {
  return (
    <div className="welcome">
      <span className="welcome-mark">
        <FileBraces size={28} strokeWidth={1.6} aria-hidden />
      </span>
      <h1>Drop a JSON file here</h1>
      <p className="muted">
        It becomes a table that you can correct and search by tag. CSV, Excel and zip files, whole folders and pasted
        text work too. Your files are only read.
      </p>
      <div className="row">
        <Button variant="primary" onPress={() => chooseAndImport()}>
          Choose files…
        </Button>
        <Button onPress={() => importExample()}>Try an example</Button>
      </div>
    </div>
  );
}
