// Making elements, and bringing those on the page up to date.
//
// No markup is ever parsed: a string becomes a text node, so a name from a user cannot become anything else.

/** @typedef {Node | string | false | null} Child */
/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * @param {Element} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => Element} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => Element} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} selector */
export function find(selector) {
  const element = document.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Changes only what differs, so that a selection, the focus and a scrolled list outlive each update.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function update(parent, children) {
  const wanted = [...fill(document.createElement("div"), {}, children).childNodes];
  const present = [...parent.childNodes];
  present.slice(wanted.length).forEach((node) => node.remove());
  wanted.forEach((node, index) => index < present.length ? match(present[index], node) : parent.append(node));
}

/**
 * @param {ChildNode} present
 * @param {ChildNode} wanted
 */
function match(present, wanted) {
  if (present.isEqualNode(wanted)) return;
  if (!(present instanceof Element && wanted instanceof Element && present.tagName === wanted.tagName)) {
    return present.replaceWith(wanted);
  }
  for (const name of present.getAttributeNames()) {
    // The reader opens and closes a <details>.
    if (!wanted.hasAttribute(name) && name !== "open") present.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) present.setAttribute(name, value);
  update(present, [...wanted.childNodes]);
}
