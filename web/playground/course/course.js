// The course's side of the page: the lesson's text, the way to the next, and the glossary.

import { adopt, exists, open, recall, remember } from '../state/shelf.js';
import { state, watch } from '../state/state.js';
import { onClick, option, part, setCurrent } from '../view/dom.js';
import glossary from './glossary.html';
import { LESSONS } from './lessons.js';

/** @returns {import('./lessons.js').Lesson | undefined} */
export const currentLesson = () => LESSONS.find(({ id }) => id === state.lesson);

const nextLesson = () => LESSONS[LESSONS.findIndex(({ id }) => id === state.lesson) + 1];

function listLessons() {
  const options = LESSONS.map(({ id, title }, number) => option(id, `${number ? `${number}. ` : ''}${title}${recall(`solved/${id}`) ? ' ✓' : ''}`));
  part('lessons').replaceChildren(...options);
  part('lessons').value = state.lesson;
}

export function markSolved() {
  remember(`solved/${state.lesson}`, '1');
  listLessons();
}

function render() {
  const lesson = currentLesson();
  part('course').hidden = part('turn').hidden = !lesson;
  part('workspace').hidden = Boolean(lesson);
  setCurrent(part('to-course'), Boolean(lesson) && 'page');
  setCurrent(part('to-playground'), !lesson && 'page');
  part('lesson').replaceChildren(...(lesson?.body ?? []));
  part('next-lesson').hidden = !nextLesson();
  part('side').scrollTop = 0;
  listLessons();
}

/** @type {(key: string, otherwise: string) => void} */
function resume(key, otherwise) {
  const last = recall(key);
  open(exists(last) ? last : otherwise);
}

export function startCourse() {
  watch(['lesson'], render);
  part('terms').append(...new DOMParser().parseFromString(glossary, 'text/html').body.children);
  part('lessons').addEventListener('change', () => open(`lesson/${part('lessons').value}`));
  onClick('to-course', () => state.lesson || resume('last lesson', `lesson/${LESSONS[0].id}`));
  onClick('to-playground', () => state.lesson && resume('last problem', 'example/first'));
  onClick('to-glossary', () => document.querySelector('dialog')?.showModal());
  onClick('edit-lesson', () => adopt({ ...state, answer: '' }));
  onClick('next-lesson', () => {
    open(`lesson/${nextLesson().id}`);
    part('lessons').focus();
  });
}
