import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { type ImportPreview, type PreviewPlace, placeName } from '../../shared/imports';
import { formatCount } from '../../shared/wording';
import { Button, Checkbox, IconButton } from '../ui';
import { type Draft, useImport } from './state';
import { addTable, choose } from './store';

const MOST_SHOWN = 3;

/** The places of all files, with their counts added up. */
export function placesOf({ files }: ImportPreview): PreviewPlace[] {
  const isPartial = files.some(({ places }) => places.every(({ keys }) => keys.length === 0));
  const places = new Map<string, PreviewPlace>();
  for (const place of files.flatMap((file) => (file.sheet ? [] : file.places))) {
    const earlier = places.get(place.records);
    const count = place.count + (earlier?.count ?? 0);
    const isEstimate = place.isEstimate || Boolean(earlier?.isEstimate);
    // Only the first of many files list their places, so the sum would mislead.
    places.set(place.records, { ...(earlier ?? place), count: isPartial && files.length > 1 ? 0 : count, isEstimate });
  }
  return [...places.values()];
}

export function describePlaceCount({ count, isEstimate }: PreviewPlace): string {
  return count === 0 ? '' : `${isEstimate ? 'about ' : ''}${formatCount(count)}`;
}

/** The end of a path says most about its records. */
function shortLabel({ records, label }: PreviewPlace): string {
  return placeName(records) === 'all' ? label : placeName(records);
}

export function choosePlace({ records, parentKeys }: PreviewPlace): void {
  choose({ records, carry: parentKeys, fields: undefined, key: undefined });
}

/** The other places that hold records, each a click away, and the keys that can be carried into the chosen one. */
export function Places({ draft, preview }: { draft: Draft; preview: ImportPreview }): ReactNode {
  const drafts = useImport((state) => state.drafts);
  const [file] = preview.files;
  const places = placesOf(preview);
  const isTaken = ({ records }: PreviewPlace): boolean =>
    drafts.some(
      (each) =>
        each.request.files[0] === draft.request.files[0] &&
        (each.request.records ?? each.preview?.files[0]?.records) === records,
    );
  // The whole file as one record, and a list of plain values, are in the menu above but seldom what is meant.
  const others = places.filter(
    (place) =>
      !isTaken(place) && !place.isFarFetched && !(place.records === '.' && place.count <= preview.files.length),
  );
  const parentKeys = places.find(({ records }) => records === file?.records)?.parentKeys ?? [];
  const carry = draft.request.carry ?? file?.carry ?? [];
  return (
    <>
      {others.length > 0 && (
        <fieldset className="import-places" aria-label="Other places with records">
          <span className="muted">Also here</span>
          {others.slice(0, MOST_SHOWN).map((place) => (
            <span key={place.records} className="import-place">
              <Button
                variant="quiet"
                title={`Import the records in ${place.label} instead. They have ${place.keys.join(', ')}.`}
                onPress={() => choosePlace(place)}
              >
                <strong className="truncate">{shortLabel(place)}</strong>
                {place.count > 0 && (
                  <span className="numeric">
                    {describePlaceCount(place)} {place.count === 1 ? 'record' : 'records'}
                  </span>
                )}
                <span className="muted truncate import-place-keys">{place.keys.slice(0, 3).join(', ')}</span>
              </Button>
              <IconButton
                icon={Plus}
                label={`Import ${place.label} too, as a table of its own`}
                onPress={() =>
                  addTable({
                    records: place.records,
                    carry: place.parentKeys,
                    table: `${preview.table}_${placeName(place.records)}`,
                  })
                }
              />
            </span>
          ))}
        </fieldset>
      )}
      {parentKeys.length > 0 && (
        <fieldset className="import-places" aria-label="Keys to copy into each record">
          <span className="muted">Copy into each record</span>
          {parentKeys.map((key) => (
            <Checkbox
              key={key}
              isSelected={carry.includes(key)}
              onChange={(isCarried) =>
                choose({ carry: isCarried ? [...carry, key] : carry.filter((other) => other !== key) })
              }
            >
              {key}
            </Checkbox>
          ))}
        </fieldset>
      )}
    </>
  );
}
