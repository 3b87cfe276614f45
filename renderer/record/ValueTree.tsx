import { ChevronRight, Columns3 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { plural } from '../../shared/wording';
import { type JsonNode, withValue } from '../cells/json/nodes';
import { nameOfItem } from '../cells/json/summary';
import { TextArea } from '../cells/TextBox';
import { Button, IconButton } from '../ui';
import './value-tree.css';

interface Tree {
  json: string;
  /** Without it the values can only be read. */
  onChange?: (json: string) => void;
  /** Makes a field from the values at a path of keys. */
  onExtract?: (path: string[]) => void;
}

interface NodeProps {
  tree: Tree;
  node: JsonNode;
  /** The keys that lead to it. */
  path: string[];
  /** The way to it in words, for screen readers. */
  label: string;
}

const SHOWN_AT_A_TIME = 50;
const PLAIN_VALUE = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/i;

/** The values inside a list or an object, each of which can be corrected by itself. */
export function ValueTree({ tree, node, path, label }: NodeProps): ReactNode {
  const [most, setMost] = useState(SHOWN_AT_A_TIME);
  const children = node.children();
  return (
    <ul>
      {[...children.slice(0, most).entries()].map(([place, child]) => {
        const name = child.key ?? String(place + 1);
        const props = { tree, node: child, name, label: `${label} ${name}` };
        const inner = child.key === undefined ? path : [...path, child.key];
        const isBranch = child.kind === 'list' || child.kind === 'object';
        return (
          <li key={place}>
            {isBranch ? (
              <Branch {...props} path={inner} startsOpen={node.kind === 'list' && place === 0} />
            ) : (
              <Leaf {...props} path={inner} />
            )}
          </li>
        );
      })}
      {children.length > most && (
        <li>
          <Button variant="link" onPress={() => setMost(most + SHOWN_AT_A_TIME)}>
            Show more of the {plural(children.length - most, 'other')}
          </Button>
        </li>
      )}
    </ul>
  );
}

function Branch({ name, startsOpen, ...props }: NodeProps & { name: string; startsOpen: boolean }): ReactNode {
  const { node, tree } = props;
  const [isOpen, setOpen] = useState(startsOpen);
  const isItem = node.key === undefined;
  const size = node.kind === 'list' && plural(node.children().length, 'item');
  return (
    <>
      <button type="button" className="tree-branch" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <ChevronRight size={13} aria-hidden />
        {isItem ? (
          <strong className="truncate">{nameOfItem(tree.json.slice(node.from, node.to))}</strong>
        ) : (
          <span className="truncate muted">{name}</span>
        )}
        {size && !isItem && <span>{size}</span>}
      </button>
      {isOpen && <ValueTree {...props} />}
    </>
  );
}

/** A text stays a text. Any other value becomes what was typed: unknown, a number, true or false, or else a text. */
function jsonOf(typed: string, wasText: boolean): string {
  const word = typed.trim();
  if (wasText) return JSON.stringify(typed);
  if (word === '') return 'null';
  return PLAIN_VALUE.test(word) ? word.toLowerCase() : JSON.stringify(typed);
}

function Leaf({ tree, node, path, label, name }: NodeProps & { name: string }): ReactNode {
  const { json, onChange, onExtract } = tree;
  const value = json.slice(node.from, node.to);
  // On the way to `1.5`, the `1.` is no number. What was typed is remembered for as long as the value stands for it.
  const [typing, setTyping] = useState<{ typed: string; wasText: boolean }>();
  const stored = node.kind === 'text' ? (JSON.parse(value) as string) : value.replace(/^null$/, '');
  const { typed, wasText } =
    typing && jsonOf(typing.typed, typing.wasText) === value
      ? typing
      : { typed: stored, wasText: node.kind === 'text' };
  function onText(text: string): void {
    setTyping({ typed: text, wasText });
    onChange?.(withValue(json, node, jsonOf(text, wasText)));
  }
  return (
    <div className="tree-leaf">
      <span className="muted" title={name}>
        {name}
      </span>
      <TextArea
        aria-label={label}
        rows={1}
        spellCheck={false}
        readOnly={!onChange}
        placeholder={wasText ? 'empty text' : 'unknown'}
        text={typed}
        onText={onText}
      />
      {onExtract && (
        <IconButton
          icon={Columns3}
          label={`Make a field from ${path.at(-1) ?? 'these values'}`}
          onPress={() => onExtract(path)}
        />
      )}
      {!wasText && node.kind === 'text' && <p className="field-note">This is no number, so it is kept as text.</p>}
    </div>
  );
}
