// A text editor that can point at a fault.

import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { setDiagnostics } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';

export class Editor {
  #view;
  #extensions;
  #text = '';

  /**
   * @param {HTMLElement} parent
   * @param {string} label
   * @param {(text: string) => void} onEdit
   */
  constructor(parent, label, onEdit) {
    this.#extensions = [
      lineNumbers(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged) return;
        this.#text = update.state.doc.toString();
        onEdit(this.#text);
      }),
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
  }

  /** Shows another text, with a history of its own. @param {string} text */
  show(text) {
    if (text !== this.#text) this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#text = text;
  }

  /** @param {import('../engine/engine.js').Fault | null} fault */
  mark(fault) {
    const { state } = this.#view;
    const diagnostics = [];
    if (fault?.place.line && fault.place.line <= state.doc.lines) {
      const { from, text } = state.doc.line(fault.place.line);
      // drupe counts characters, and JavaScript halves of some.
      const [start, end] = (fault.place.columns ?? [0, Infinity]).map((column) => from + [...text].slice(0, column).join('').length);
      diagnostics.push({ from: start, to: end, severity: /** @type {const} */ ('error'), message: fault.message });
    }
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }
}
