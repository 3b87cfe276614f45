import { type ReactNode, useState } from 'react';
import { foldTag } from '../../../shared/query/fold';
import type { TagsInText } from '../../../shared/search';
import { formatCount, plural } from '../../../shared/wording';
import { setInText, useSearch } from '../../session/search';
import { Button, classes } from '../../ui';

const FIRST_SHOWN = 100;

/** The tags found in the text, each a switch. */
export function FoundTags({ found: { tags, distinct } }: { found: TagsInText }): ReactNode {
  const ignored = useSearch((state) => state.inText.ignoredTags);
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? tags : tags.slice(0, FIRST_SHOWN);
  return (
    <div className="found-tags">
      {shown.map(({ tag, count, occurrences }) => {
        const key = foldTag(tag);
        const isOn = !ignored.includes(key);
        return (
          <button
            key={key}
            type="button"
            className={classes('tag', isOn ? 'matched' : 'excluded')}
            aria-pressed={isOn}
            title={`${plural(occurrences, 'time')} in the text, on ${plural(count, 'row')}. Click to switch it ${isOn ? 'off' : 'on'}.`}
            onClick={() =>
              setInText({ ignoredTags: isOn ? [...ignored, key] : ignored.filter((other) => other !== key) })
            }
          >
            <span className="truncate">{tag}</span> <span className="found-count numeric">{formatCount(count)}</span>
          </button>
        );
      })}
      {shown.length < tags.length ? (
        <Button variant="link" onPress={() => setShowsAll(true)}>
          Show more
        </Button>
      ) : (
        distinct > tags.length && <span className="muted small">and {formatCount(distinct - tags.length)} more</span>
      )}
    </div>
  );
}
