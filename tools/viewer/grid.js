// Many frames or swap slots, as rows of cells on a canvas. Pointing at one names it.

const LABELLED_CELL = 15; // pixels; a smaller cell has no room for text
const MOST_WITH_LABELS = 1024;

/**
 * All that fits in a cell: a page's name in a string, or else its owner's pid.
 * @param {Run} run
 * @param {number} page
 * @param {number} moment
 */
function cellLabel(run, page, moment) {
  const owner = run.ownerAt(page, moment);
  if (!owner) return "";
  return run.string ? shorten(addressName(run, owner.address), 4) : `${owner.pid}`;
}

class Grid {
  /** @param {HTMLElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.size = 1;
    this.columns = 1;
    this.describe = /** @type {(index: number) => string} */ (() => "");
    canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const column = Math.floor(offsetX / this.size);
      const index = Math.floor(offsetY / this.size) * this.columns + column;
      canvas.title = column < this.columns ? this.describe(index) : "";
    });
  }

  /**
   * @param {number} count
   * @param {(index: number) => Cell} cellAt
   * @param {(index: number) => string} describe
   */
  draw(count, cellAt, describe) {
    const { pen, width, height, colors } = freshCanvas(this.canvas);
    this.describe = (/** @type {number} */ index) => (index < count ? describe(index) : "");
    this.fit(count, width, height);
    pen.font = `${this.size * 0.55}px sans-serif`;
    pen.textAlign = "center";
    const cells = Array.from({ length: count }, (_, index) => cellAt(index));
    cells.forEach((cell, index) => this.fillCell(pen, colors, cell, index));
    cells.forEach((cell, index) => this.markCell(pen, colors, cell, index));
  }

  /**
   * Chooses the largest cells that all fit.
   * @param {number} count
   * @param {number} width
   * @param {number} height
   */
  fit(count, width, height) {
    let size = Math.max(1, Math.floor(Math.min(Math.sqrt((width * height) / count), 3 * rem())));
    while (size > 1 && Math.floor(width / size) * Math.floor(height / size) < count) size--;
    this.size = size;
    this.columns = Math.max(1, Math.floor(width / size));
  }

  /** @param {number} index */
  corner(index) {
    return [(index % this.columns) * this.size, Math.floor(index / this.columns) * this.size];
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {ReturnType<typeof palette>} colors
   * @param {Cell} cell
   * @param {number} index
   */
  fillCell(pen, colors, cell, index) {
    const [x, y] = this.corner(index);
    const side = this.size - (this.size > 3 ? Math.ceil(this.size / 16) : 0);
    pen.fillStyle = !cell.used ? colors.paper : cell.accessed ? colors.accessed : colors.clear;
    pen.fillRect(x, y, side, side);
    pen.fillStyle = colors.dirty;
    if (cell.dirty) pen.fillRect(x, y + side * 0.75, side, side * 0.25);
    pen.fillStyle = colors.ink;
    if (cell.held) pen.fillRect(x, y, side * 0.25, side);
    if (!cell.label || this.size < LABELLED_CELL) return;
    pen.fillStyle = cell.accessed ? "white" : colors.ink;
    pen.fillText(cell.label, x + side / 2, y + side * 0.42, side - 2);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {ReturnType<typeof palette>} colors
   * @param {Cell} cell
   * @param {number} index
   */
  markCell(pen, colors, cell, index) {
    if (!cell.marked && !cell.hand) return;
    const [x, y] = this.corner(index);
    const half = Math.max(this.size, 1.1 * rem()) / 2;
    const [middleX, middleY] = [x + this.size / 2, y + this.size / 2];
    pen.lineWidth = 0.18 * rem();
    pen.strokeStyle = colors.ink;
    if (cell.marked) pen.strokeRect(middleX - half, middleY - half, 2 * half, 2 * half);
    if (!cell.hand) return;
    pen.beginPath();
    pen.moveTo(middleX - half * 0.7, middleY - half * 0.8);
    pen.lineTo(middleX + half * 0.9, middleY);
    pen.lineTo(middleX - half * 0.7, middleY + half * 0.8);
    pen.closePath();
    pen.strokeStyle = "white";
    pen.fillStyle = colors.ink;
    pen.stroke();
    pen.fill();
  }
}
