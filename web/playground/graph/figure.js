// A window on a picture. It can be dragged and zoomed, and follows the current node by itself.

import { select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform } from 'd3-zoom';

import { svg } from '../view/dom.js';
import { TYPE } from './text.js';

/**
 * @typedef {object} Picture
 * @property {SVGElement[]} elements
 * @property {number} width
 * @property {number} height
 * @property {import('./layout.js').Box[]} wanted The first must be in view, and the others should be.
 * @property {string} caption
 * @property {string} description For those who cannot see it.
 */

/** The type's size stays between these multiples of the page's, unless the user asks otherwise. */
const SMALLEST = 0.875;
const LARGEST = 1.25;
const ZOOM_STEP = 1.3;
const MARGIN = 12;
/** What a saved file needs of the style sheet. */
const PAINT = ['fill', 'stroke', 'stroke-width', 'stroke-dasharray', 'font-family', 'font-size', 'font-weight', 'text-decoration-line'];

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/**
 * Along one axis, where the picture starts in the window. It moves no more than it must.
 * @param {number} offset Where it starts now.
 * @param {number} room
 * @param {number} length
 * @param {number[][]} spans What should be seen, the most important first.
 * @returns {number}
 */
function scrolled(offset, room, length, spans) {
  if (length <= room) return (room - length) / 2;
  for (const [start, end] of spans.toReversed()) offset = clamp(offset, MARGIN - start, room - MARGIN - end);
  return clamp(offset, room - length, 0);
}

export class Figure {
  #figure;
  #window;
  #content = svg('g', {});
  #zoom = /** @type {import('d3-zoom').ZoomBehavior<SVGSVGElement, unknown>} */ (zoom());
  /** @type {Picture | null} */
  #picture = null;
  #fits = false;
  /** The scale that the user has chosen, if any. @type {number | null} */
  #scale = null;

  /** @param {HTMLElement} figure */
  constructor(figure) {
    this.#figure = figure;
    this.#window = /** @type {SVGSVGElement} */ (figure.querySelector('svg'));
    this.#window.append(this.#content);
    let scale = 1;
    this.#zoom.scaleExtent([0.02, 8]).on('zoom', ({ transform, sourceEvent }) => {
      if (sourceEvent && transform.k !== scale) this.#scale = transform.k;
      scale = transform.k;
      this.#content.setAttribute('transform', transform.toString());
    });
    select(this.#window).call(this.#zoom);
    new ResizeObserver(() => this.#follow()).observe(figure);
  }

  /**
   * @param {Picture | null} picture
   * @param {boolean} fits Show all of it, however small.
   */
  show(picture, fits) {
    if (fits !== this.#fits) this.#scale = null;
    [this.#picture, this.#fits] = [picture, fits];
    this.#figure.hidden = !picture;
    this.#content.replaceChildren(...(picture?.elements ?? []));
    this.#window.setAttribute('aria-label', picture?.description ?? '');
    /** @type {HTMLElement} */ (this.#figure.querySelector('figcaption')).textContent = picture?.caption ?? '';
    this.#follow();
  }

  /** @param {number} steps Outwards if negative. */
  zoomBy(steps) {
    const [least, most] = this.#zoom.scaleExtent();
    this.#scale = clamp(zoomTransform(this.#window).k * ZOOM_STEP ** steps, least, most);
    this.#follow();
  }

  #follow() {
    const { width, height } = this.#window.getBoundingClientRect();
    if (!this.#picture || width === 0 || height === 0) return;
    const picture = this.#picture;
    const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / TYPE;
    const whole = Math.min(width / picture.width, height / picture.height);
    const scale = this.#scale ?? clamp(whole, this.#fits ? 0 : SMALLEST * unit, LARGEST * unit);
    const now = zoomTransform(this.#window);
    const x = scrolled(now.x, width, picture.width * scale, picture.wanted.map((box) => [-1, 1].map((end) => (box.x + (end * box.width) / 2) * scale)));
    const y = scrolled(now.y, height, picture.height * scale, picture.wanted.map((box) => [-1, 1].map((end) => (box.y + (end * box.height) / 2) * scale)));
    select(this.#window).call(this.#zoom.transform, zoomIdentity.translate(x, y).scale(scale));
  }

  /** @returns {string} The whole picture, as a file that needs no style sheet. */
  toSvg() {
    const { width = 0, height = 0, description = '' } = this.#picture ?? {};
    const copy = /** @type {SVGElement} */ (this.#content.cloneNode(true));
    const copies = copy.querySelectorAll('*');
    this.#content.querySelectorAll('*').forEach((element, index) => {
      const style = getComputedStyle(element);
      for (const name of PAINT) copies[index].setAttribute(name.replace('-line', ''), style.getPropertyValue(name));
      if (element.matches('text')) copies[index].setAttributeNS('http://www.w3.org/XML/1998/namespace', 'xml:space', 'preserve');
    });
    copy.removeAttribute('transform');
    const paper = svg('rect', { width, height, fill: getComputedStyle(this.#figure).backgroundColor });
    return new XMLSerializer().serializeToString(svg('svg', { width, height, viewBox: `0 0 ${width} ${height}` }, svg('title', {}, description), paper, copy));
  }
}
