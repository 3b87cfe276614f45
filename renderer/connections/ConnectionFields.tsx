import { type ComponentProps, type ReactNode, useState } from 'react';
import { type AddressPart, describeAddress, isSameServer, parseDatabaseUrl } from '../../shared/addresses';
import type { Connection, ConnectionDraft } from '../../shared/calls/connections';
import { toFailure } from '../../shared/errors';
import { call } from '../api';
import { Button, Checkbox, describeFailure, Select, showFailure, TextField } from '../ui';

interface ConnectionFieldsProps {
  draft: ConnectionDraft;
  saved: Connection | undefined;
  onChange: (draft: ConnectionDraft) => void;
}

const SSL_OPTIONS = [
  { value: '', label: 'Default (PGSSLMODE, or prefer)' },
  { value: 'disable', label: 'Never (disable)' },
  { value: 'allow', label: 'If the server insists (allow)' },
  { value: 'prefer', label: 'If the server offers it (prefer)' },
  { value: 'require', label: 'Always (require)' },
  { value: 'verify-ca', label: 'Check the certificate (verify-ca)' },
  { value: 'verify-full', label: 'Check certificate and name (verify-full)' },
];

const PASSWORD_HINTS = { keyring: 'Kept by the system keyring', memory: 'Kept until Tagwell closes', none: '' };

const WITH_FIELD = ['host', 'port', 'dbname', 'user', 'sslmode', 'sslrootcert'];

export function ConnectionFields({ draft, saved, onChange }: ConnectionFieldsProps): ReactNode {
  const { address } = draft;
  const setPart = (part: AddressPart, value: string): void =>
    onChange({ ...draft, address: { ...address, [part]: value } });
  const part = (name: AddressPart): Pick<ComponentProps<typeof TextField>, 'value' | 'onChange'> => ({
    value: address[name] ?? '',
    onChange: (value) => setPart(name, value),
  });
  const chooseCaFile = async (): Promise<void> => {
    const file = await call('connections.chooseCaFile', {}).catch(showFailure);
    if (file) setPart('sslrootcert', file);
  };
  const keepsPassword = saved?.address && draft.password === undefined && isSameServer(saved.address, address);
  const others = Object.entries(address).filter(([name]) => !WITH_FIELD.includes(name));
  return (
    <div className="connection-fields">
      <UrlField draft={draft} onChange={onChange} />
      <div className="host-and-port">
        <TextField label="Host" placeholder="localhost" {...part('host')} />
        <TextField label="Port" placeholder="5432" inputMode="numeric" {...part('port')} />
      </div>
      <TextField label="Database" {...part('dbname')} />
      <TextField label="User" {...part('user')} />
      <TextField
        label="Password"
        type="password"
        autoFocus={saved?.password === 'none'}
        placeholder={keepsPassword ? PASSWORD_HINTS[saved.password] : ''}
        value={draft.password ?? ''}
        onChange={(password) => onChange({ ...draft, password })}
      />
      <Select
        label="Encryption"
        options={SSL_OPTIONS}
        value={address.sslmode ?? ''}
        onChange={(mode) => setPart('sslmode', mode)}
      />
      <div className="ca-file">
        <TextField label="CA file" placeholder="Optional" {...part('sslrootcert')} />
        <Button onPress={chooseCaFile}>Choose…</Button>
      </div>
      <TextField
        label="Name in Tagwell"
        placeholder={describeAddress(address)}
        value={draft.name}
        onChange={(name) => onChange({ ...draft, name })}
      />
      <Checkbox isSelected={draft.readOnly} onChange={(readOnly) => onChange({ ...draft, readOnly })}>
        Read-only: allow no changes
      </Checkbox>
      <p className="whole-row muted small">
        {others.length > 0 && `Also from the URL: ${others.map(([name, value]) => `${name}=${value}`).join(', ')}. `}
        What is left empty comes from the PG* variables and .pgpass, as in psql.
      </p>
    </div>
  );
}

/** Fills the other fields. The text is not kept once it is understood, because it may show a password. */
function UrlField({ draft, onChange }: Omit<ConnectionFieldsProps, 'saved'>): ReactNode {
  const [text, setText] = useState('');
  const [error, setError] = useState<string | null>(null);

  function read(url: string, isFinished: boolean): void {
    setText(url);
    setError(null);
    if (url.trim() === '') return;
    try {
      const { address, password } = parseDatabaseUrl(url);
      onChange({ ...draft, address, password });
      if (isFinished) setText('');
    } catch (thrown) {
      if (isFinished) setError(describeFailure(toFailure(thrown)));
    }
  }

  return (
    <TextField
      label="Paste a URL, or fill in the fields"
      className="whole-row"
      placeholder="postgres://user:password@host:5432/database"
      autoFocus={draft.id === undefined}
      value={text}
      error={error}
      // More than one character at a time was pasted, not typed.
      onChange={(url) => read(url, Math.abs(url.length - text.length) > 1)}
      onBlur={() => read(text, true)}
    />
  );
}
