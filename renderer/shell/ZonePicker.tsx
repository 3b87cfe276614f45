import { Check, Globe } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Autocomplete, DialogTrigger, Input, Menu, MenuItem, SearchField, useFilter } from 'react-aria-components';
import { zoneLabel } from '../cells/display';
import { displayZone, setPreferences, usePreferences, useZone } from '../session/preferences';
import { Button, Popover } from '../ui';

const SYSTEM = 'system';

/** The browser lists these places under names that they have given up, and understands the present ones. */
const RENAMED: Record<string, string> = {
  'America/Godthab': 'America/Nuuk',
  'Asia/Calcutta': 'Asia/Kolkata',
  'Asia/Katmandu': 'Asia/Kathmandu',
  'Asia/Rangoon': 'Asia/Yangon',
  'Asia/Saigon': 'Asia/Ho_Chi_Minh',
  'Europe/Kiev': 'Europe/Kyiv',
};

function allZones(): string[] {
  return [
    ...new Set([
      'UTC',
      ...Intl.supportedValuesOf('timeZone')
        .map((zone) => RENAMED[zone] ?? zone)
        .sort(),
    ]),
  ];
}

export function ZonePicker(): ReactNode {
  const zone = useZone();
  const [isOpen, setOpen] = useState(false);
  return (
    <DialogTrigger isOpen={isOpen} onOpenChange={setOpen}>
      <Button
        variant="quiet"
        icon={Globe}
        aria-label={`Times are shown in ${zoneLabel(zone)}`}
        title="Choose the zone in which times are shown"
      >
        {zoneLabel(zone)}
      </Button>
      <Popover label="Show times in" placement="top end" className="zone-picker">
        <ZoneList onDone={() => setOpen(false)} />
      </Popover>
    </DialogTrigger>
  );
}

function ZoneList({ onDone }: { onDone: () => void }): ReactNode {
  const preferences = usePreferences();
  const { contains } = useFilter({ sensitivity: 'base' });
  const zones = [
    { id: SYSTEM, label: `This computer’s (${zoneLabel(displayZone({ ...preferences, zone: null }))})` },
    ...allZones().map((id) => ({
      id,
      label: id.replaceAll('_', ' '),
    })),
  ];
  function choose(id: string): void {
    setPreferences({ zone: id === SYSTEM ? null : id });
    onDone();
  }
  return (
    <Autocomplete filter={contains}>
      <SearchField aria-label="Find a zone" autoFocus>
        <Input className="input" placeholder="Find a city or a region" />
      </SearchField>
      <Menu className="menu" aria-label="Zones" items={zones} renderEmptyState={() => 'No zone has that name.'}>
        {({ id, label }) => (
          <MenuItem id={id} className="menu-item" textValue={label} onAction={() => choose(id)}>
            <span className="truncate spacer">{label}</span>
            {id === (preferences.zone ?? SYSTEM) && <Check size={14} role="img" aria-label="chosen" />}
          </MenuItem>
        )}
      </Menu>
    </Autocomplete>
  );
}
