// Builds elements. Text only ever goes in as text nodes, so no input can become markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {T}
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => HTMLElement} */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @type {(value: string, text: string) => HTMLElement} */
export const option = (value, text) => html('option', { value }, text);

/**
 * An element of the page. All that are read or switched have a `value` or `disabled`.
 * @param {string} id
 * @returns {HTMLInputElement}
 */
export function part(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @type {(id: string, react: () => unknown) => void} */
export const onClick = (id, react) => part(id).addEventListener('click', () => react());

/** @type {(text: string, react: () => void) => HTMLElement} */
export function button(text, react) {
  const element = html('button', { type: 'button' }, text);
  element.addEventListener('click', react);
  return element;
}

/** @type {(element: Element, value: string | false) => void} */
export function setCurrent(element, value) {
  if (value) element.setAttribute('aria-current', value);
  else element.removeAttribute('aria-current');
}

/** @type {(name: string, type: string, text: string) => void} */
export function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
