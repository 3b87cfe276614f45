import { type ReactNode, useState } from 'react';
import icon from '../../resources/icon.svg';
import { describeBuild } from '../../shared/calls/connections';
import { useCall } from '../session/useCall';
import { Button, Dialog, FailureNote, TextField } from '../ui';

export function AboutDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [showsLicences, setShowsLicences] = useState(false);
  const about = useCall('desktop.about', {});
  const postgres = useCall('connections.postgresBuild', {});
  const licences = useCall('desktop.licences', showsLicences ? {} : null);
  const footer = (
    <>
      <Button variant="link" aria-expanded={showsLicences} onPress={() => setShowsLicences(!showsLicences)}>
        Third-party licences
      </Button>
      <span className="spacer" />
      <Button variant="primary" autoFocus onPress={onClose}>
        Close
      </Button>
    </>
  );
  return (
    <Dialog title="About Tagwell" size="medium" onClose={onClose} footer={footer}>
      <div className="about">
        <img src={icon} alt="" width={88} height={88} />
        <dl>
          <dt>Version</dt>
          <dd>{about.data?.version}</dd>
          <dt>Commit</dt>
          <dd>{about.data && `${about.data.commit}, ${about.data.date}`}</dd>
          <dt>Electron</dt>
          <dd>{about.data?.electron}</dd>
          <dt>Database on this computer</dt>
          <dd>{postgres.data ? describeBuild(postgres.data) : postgres.failure?.message}</dd>
          <dt>Data, settings and logs</dt>
          <dd>{about.data?.home}</dd>
          <dt>Licence</dt>
          <dd>MIT</dd>
        </dl>
      </div>
      <FailureNote failure={about.failure ?? licences.failure} />
      {licences.data && <TextField label="Third-party licences" hideLabel isReadOnly rows={14} value={licences.data} />}
    </Dialog>
  );
}
