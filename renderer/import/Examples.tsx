import type { ReactNode } from 'react';
import type { Conversion, PreviewField } from '../../shared/imports';
import { describeConversion } from '../../shared/types/conversions';
import { Button, Tag } from '../ui';

const MOST_TAGS = 4;

/** A field's sample values. Those that do not fit come last and are never cut off by the others. */
export function Examples({ examples }: Pick<PreviewField, 'examples'>): ReactNode {
  const fitting = examples.filter((example) => example.fits);
  const tags = [...new Set(fitting.flatMap((example) => example.tags ?? []))].slice(0, MOST_TAGS);
  const values = (tags.length > 0 ? [] : fitting).map(({ json }) => readable(json)).join(', ');
  const misfit = examples.find((example) => !example.fits);
  return (
    <>
      {tags.length > 0 && (
        <span className="import-tags">
          {tags.map((tag) => (
            <Tag key={tag}>{tag}</Tag>
          ))}
        </span>
      )}
      {values && (
        <span className="truncate" title={values}>
          {values}
        </span>
      )}
      {misfit && (
        <Tag tone="warning" title={`Does not fit: ${misfit.json}`}>
          {misfit.json.replace(/^"(.*)"$/s, '“$1”')}
        </Tag>
      )}
    </>
  );
}

/** A string loses its quotes, unless it could then be taken for a number, a list, several values or nothing. */
function readable(json: string): string {
  const text = /^"(.*?)"?$/s.exec(json)?.[1];
  if (text === undefined) return json;
  return /^[\s[{]|\s$|,|^(|[-+\d.eE]+(?<!\d-\d\d)|true|false|null)$/.test(text) ? `“${text}”` : text;
}

interface ConversionsProps {
  field: PreviewField;
  onChange: (conversion: Conversion | null) => void;
}

/** The conversions on offer, or the one that was taken with a way back. */
export function Conversions({ field, onChange }: ConversionsProps): ReactNode {
  const { conversion, offers, isSuggested, isAddedTags } = field;
  if (conversion) {
    return (
      <Tag
        tone="matched"
        title={isSuggested ? 'Tagwell chose this from the values.' : undefined}
        onRemove={isAddedTags ? undefined : () => onChange(null)}
      >
        {describeConversion(conversion)}
      </Tag>
    );
  }
  return offers.map((offer) => (
    <Button key={offer.label} variant="link" onPress={() => onChange(offer.conversion)}>
      {offer.label}
    </Button>
  ));
}
