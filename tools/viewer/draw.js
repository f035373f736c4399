// What the panels share: elements, canvases, and the grid of cells. Text only ever goes in as text.

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * The names of the flags that are set, as a class attribute.
 * @param {Record<string, unknown>} flags
 */
function classes(flags) {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

/**
 * @param {string} text
 * @param {number} length
 */
function shorten(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  // Addresses differ at the end, so the middle goes.
  const tail = Math.ceil((length - 1) / 2);
  return `${letters.slice(0, length - 1 - tail).join("")}…${letters.slice(-tail).join("")}`;
}

/**
 * @param {number} value
 * @param {number} most
 */
function clamp(value, most) {
  return Math.max(0, Math.min(value, most));
}

/** The page's unit of size, in pixels. It grows with the window. */
function rem() {
  return parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/** The style sheet's colours, for canvases. */
function palette() {
  const style = getComputedStyle(document.documentElement);
  const [ink, faint, paper, clear, accessed, dirty, mark] =
    ["ink", "faint", "paper", "clear", "accessed", "dirty", "mark"].map((name) =>
      style.getPropertyValue(`--${name}`),
    );
  return { ink, faint, paper, clear, accessed, dirty, mark };
}

/**
 * Clears a canvas and sizes it to its box. Drawing is then in CSS pixels.
 * @param {HTMLElement} element
 */
function freshCanvas(element) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  return { pen, width, height, colors: palette() };
}
