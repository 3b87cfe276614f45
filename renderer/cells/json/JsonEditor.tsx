import { defaultKeymap, history, insertNewlineAndIndent } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Annotation } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { type ReactNode, useDeferredValue, useEffect, useEffectEvent, useLayoutEffect, useMemo, useRef } from 'react';
import { findMistake } from './nodes';
import './json.css';

interface JsonEditorProps {
  /** For the element that takes the typing. */
  id: string;
  label: string;
  text: string;
  onText: (text: string) => void;
}

/** Marks a change that came from the form, and so need not be reported to it. */
const FROM_OUTSIDE = Annotation.define<true>();

/** As in every other editor of a value, Enter submits the form and Shift+Enter starts a new line. */
function submit({ dom }: EditorView): boolean {
  dom.closest('form')?.requestSubmit();
  return true;
}

/** JSON as text, highlighted, with its first mistake underlined and named. Nothing here reads a number. */
export function JsonEditor({ id, label, text, onText }: JsonEditorProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const report = useEffectEvent(onText);
  useLayoutEffect(() => {
    const editor = new EditorView({
      parent: box.current ?? undefined,
      doc: text,
      extensions: [
        keymap.of([{ key: 'Enter', run: submit, shift: insertNewlineAndIndent }, ...defaultKeymap]),
        [json(), syntaxHighlighting(classHighlighter), bracketMatching(), history(), lineNumbers()],
        [placeholder('unknown'), EditorView.lineWrapping],
        EditorView.contentAttributes.of({ id, 'aria-label': label, tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          if (docChanged && !transactions.some((each) => each.annotation(FROM_OUTSIDE))) report(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [id, label]);

  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (!doc || doc.toString() === text) return;
    view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations: FROM_OUTSIDE.of(true) });
  }, [text]);

  const checked = useDeferredValue(text);
  const mistake = useMemo(() => findMistake(checked), [checked]);
  useEffect(() => {
    const editor = view.current;
    if (!editor) return;
    const within = (at: number): number => Math.min(at, editor.state.doc.length);
    const marks = mistake ? [{ from: within(mistake.at), to: within(mistake.at + 1), message: mistake.message }] : [];
    editor.dispatch(
      setDiagnostics(
        editor.state,
        marks.map((mark) => ({ ...mark, severity: 'error' })),
      ),
    );
  }, [mistake]);

  return (
    <>
      <div ref={box} className="input json-editor" />
      {mistake && (
        <p className="field-error" role="status">
          {mistake.message}
        </p>
      )}
    </>
  );
}
