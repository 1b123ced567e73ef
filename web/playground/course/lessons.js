// Reads the lessons out of lessons.html, whose head says how to write one.

import { EXAMPLES } from '../state/examples.js';
import text from './lessons.html';

/** @typedef {import('../state/state.js').State} State */

/**
 * @typedef {object} Exercise
 * @property {string} question As `drupe explain --question` takes it.
 * @property {string} clauses
 * @property {string} system
 * @property {Element[]} task
 * @property {string} hint
 * @property {string} solution
 */

/** @typedef {{ id: string, title: string, body: Element[], start: Partial<State>, exercise: Exercise | null }} Lesson */

/** @type {(parent: Element, selector: string) => string} */
const textOf = (parent, selector) => parent.querySelector(selector)?.textContent?.trim().replace(/^ +/gm, '') ?? '';

/** @type {(section: HTMLElement) => Exercise} */
function exercise(section) {
  const { question = 'interpolant', system = 'mcmillan' } = section.dataset;
  const task = [...section.querySelectorAll('p:not(.hint)')];
  return { question, system, task, clauses: textOf(section, '.clauses'), hint: textOf(section, '.hint'), solution: textOf(section, '.solution') };
}

/** @type {Lesson[]} */
export const LESSONS = [...new DOMParser().parseFromString(text, 'text/html').querySelectorAll('article')].map((article) => {
  const { example = 'first', ...settings } = article.dataset;
  const section = article.querySelector('section');
  return {
    id: article.id,
    title: textOf(article, 'h2'),
    body: [...article.children].filter((child) => child !== section),
    start: { ...EXAMPLES[example], minimize: '0', ...settings, lesson: article.id },
    exercise: section && exercise(section),
  };
});
