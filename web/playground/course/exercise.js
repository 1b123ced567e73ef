// Takes an answer to a lesson's exercise, or to the playground's problem, and shows the verdict.

import { Engine, Stopped } from '../engine/engine.js';
import { adopt } from '../state/shelf.js';
import { isMachine, state, update, watch } from '../state/state.js';
import { html, onClick, part } from '../view/dom.js';
import { checkList } from '../view/working.js';
import { currentLesson, markSolved } from './course.js';

const engine = new Engine();

/** A verdict is about one answer to one problem. */
function forgetVerdict() {
  engine.stop();
  part('verdict').replaceChildren();
}

/** @type {(exercise: import('./lessons.js').Exercise) => Element[]} */
function lessonTask({ task, clauses, question }) {
  const lines = clauses.split('\n').map((line, index) => (question === 'core' ? `C${index + 1}  ${line}` : line));
  return [...task, html('pre', {}, lines.join('\n'))];
}

function render() {
  const lesson = currentLesson();
  const own = isMachine(state.clauses)
    ? 'Find an invariant of your own: it holds at the start, every step keeps it, and it holds in no bad state.'
    : 'Find an interpolant of your own. For a sequence, write one line for each cut.';
  part('exercise').hidden = lesson?.exercise === null;
  part('task').replaceChildren(...(lesson?.exercise ? lessonTask(lesson.exercise) : [html('p', {}, own)]));
  part('solution').hidden = !lesson;
  part('solution').removeAttribute('open');
  part('solution-text').textContent = lesson?.exercise?.solution ?? '';
  part('work-solution').hidden = lesson?.exercise?.question === 'resolvent';
  forgetVerdict();
}

async function judge() {
  const exercise = currentLesson()?.exercise;
  const { clauses, system } = exercise ?? state;
  const fields = { answer: state.answer, question: exercise?.question, system, minimize: 0 };
  try {
    const { right, checks } = await engine.run(isMachine(clauses) ? 'invariant' : 'assess', clauses, fields);
    const hint = exercise && !right ? [html('p', {}, `A way in: ${exercise.hint}`)] : [];
    part('verdict').replaceChildren(html('p', { class: right ? 'holds' : 'fails' }, html('b', {}, right ? 'Right.' : 'Not yet.')), checkList(checks), ...hint);
    if (exercise && right) markSolved();
  } catch (error) {
    if (error instanceof Stopped) return;
    part('verdict').replaceChildren(html('p', { class: 'fails' }, error instanceof Error ? error.message : String(error)));
  }
  part('verdict').scrollIntoView({ block: 'nearest' });
}

export function startExercise() {
  watch(['lesson', 'clauses'], render);
  watch(['answer'], () => {
    if (part('answer').value !== state.answer) part('answer').value = state.answer;
    forgetVerdict();
  });
  part('answer').addEventListener('input', () => update({ answer: part('answer').value }));
  part('answer').addEventListener('keydown', (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && judge());
  onClick('work-solution', () => {
    const { clauses, system } = currentLesson()?.exercise ?? state;
    adopt({ clauses, system, minimize: '0' });
  });
  part('exercise').addEventListener('submit', (event) => {
    event.preventDefault();
    judge();
  });
}
