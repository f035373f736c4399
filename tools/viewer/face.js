// The frames: a clock face with its hand, or a grid when there are too many for a ring.

const MOST_UPRIGHT = 10; // up to here, labels are level and the bits are spelled out
const MOST_IN_RING = 40;
const OUTER = 178; // radii, in the SVG's units
const INNER = 72;
const RIM = 12;

class Face {
  constructor() {
    this.grid = new Grid(byId("frame-grid"));
    /** In degrees, and unbounded, so that the hand is always seen to turn the right way. */
    this.angle = 0;
    this.moment = 0;
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { pool, moment } = scene;
    const hand = pool.hand.at(moment) ?? 0;
    const ring = pool.size <= MOST_IN_RING;
    // Frames fill from 0, so those past the highest ever used have nothing to show.
    const count = Math.min(pool.size, Math.max(pool.frames.length, MOST_WITH_LABELS));
    const unused = count < pool.size ? `; ${pool.size - count} never used are not shown` : "";
    const labelled = !ring && pool.size <= MOST_WITH_LABELS;
    const pids = labelled && !scene.run.string ? "; numbers are pids" : "";
    byId("frames-note").textContent = `hand at ${hand}${unused}${pids}`;
    byId("frames").className = classes({ panel: true, ring });
    if (ring) return this.drawRing(scene, hand);
    const cellAt = (/** @type {number} */ index) => gridCell(scene, index, hand);
    this.grid.draw(count, cellAt, (index) => describeFrame(scene, index));
  }

  /**
   * @param {Scene} scene
   * @param {number} hand
   */
  drawRing(scene, hand) {
    const size = scene.pool.size;
    const wedges = Array.from({ length: size }, (_, index) => wedge(scene, index));
    // The marked wedge goes last, so that its outline lies over its neighbours.
    wedges.sort((a, b) => Number(a.matches(".marked")) - Number(b.matches(".marked")));
    byId("wedges").replaceChildren(...wedges);
    const ahead = ((((hand * 360) / (size || 1) - this.angle) % 360) + 360) % 360;
    if (ahead > 0.01 && ahead < 359.99)
      this.angle += scene.moment < this.moment ? ahead - 360 : ahead;
    this.moment = scene.moment;
    byId("hand").style.transform = `rotate(${this.angle}deg)`;
  }
}

/**
 * @param {Scene} scene
 * @param {number} index
 * @param {number} hand
 * @returns {Cell}
 */
function gridCell({ run, pool, moment, page, events }, index, hand) {
  const frame = pool.frames[index]?.at(moment);
  if (!frame) return { used: false, label: "", hand: index === hand };
  const last = events[events.length - 1];
  const chosen = last?.event === "evict" && last.page === frame.page;
  return {
    used: true,
    accessed: frame.accessed,
    dirty: frame.dirty,
    held: Boolean(frame.pinned || frame.busy),
    marked: frame.page === page || chosen,
    hand: index === hand,
    label: pool.size <= MOST_WITH_LABELS ? cellLabel(run, frame.page, moment) : "",
  };
}

/**
 * @param {Scene} scene
 * @param {number} index
 */
function describeFrame({ run, pool, moment }, index) {
  const frame = pool.frames[index]?.at(moment);
  if (!frame) return `frame ${index}: empty`;
  const bits = `A=${frame.accessed} D=${frame.dirty}${frame.pinned ? ", pinned" : ""}`;
  return `frame ${index}: page ${pageLabel(run, frame.page, moment)}, ${bits}`;
}

/**
 * The point at a radius and a fraction of a turn, clockwise from the top.
 * @param {number} radius
 * @param {number} turn
 */
function polar(radius, turn) {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

/**
 * The outline of one frame's share of the band between two radii.
 * @param {number} inner
 * @param {number} outer
 * @param {number} index
 * @param {number} size
 */
function band(inner, outer, index, size) {
  const [from, to] = [(index - 0.4999) / size, (index + 0.4999) / size];
  const large = Number(size === 1);
  return (
    `M${polar(outer, from)} A${outer},${outer} 0 ${large} 1 ${polar(outer, to)} ` +
    `L${polar(inner, to)} A${inner},${inner} 0 ${large} 0 ${polar(inner, from)} Z`
  );
}

/**
 * @param {Scene} scene
 * @param {number} index
 */
function wedge(scene, index) {
  const size = scene.pool.size;
  const { used, accessed, dirty, held, marked } = gridCell(scene, index, 0);
  const passed = scene.events.some(({ event, frame }) => event === "hand" && frame === index);
  const inner = size <= MOST_UPRIGHT ? INNER : INNER + 14;
  const [x, y] = polar(OUTER + 13, index / size);
  return svg(
    "g",
    { class: classes({ wedge: true, used, accessed, dirty, held, marked, passed }) },
    svg("title", {}, describeFrame(scene, index)),
    svg("path", { class: "body", d: band(inner, OUTER, index, size) }),
    svg("path", { class: "rim", d: band(OUTER - RIM, OUTER, index, size) }),
    svg("path", { class: "pin", d: band(inner, inner + RIM / 2, index, size) }),
    svg("path", { class: "trail", d: band(inner - 11, inner - 5, index, size) }),
    svg("path", { class: "edge", d: band(inner, OUTER, index, size) }),
    svg("text", { class: "index", x, y, "font-size": size <= MOST_UPRIGHT ? 18 : 14 }, `${index}`),
    ...wedgeText(scene, index),
  );
}

/**
 * @param {Scene} scene
 * @param {number} index
 */
function wedgeText({ run, pool, moment }, index) {
  const frame = pool.frames[index]?.at(moment);
  if (!frame) return [];
  const label = shorten(pageLabel(run, frame.page, moment), 9);
  const turn = index / pool.size;
  if (pool.size > MOST_UPRIGHT) {
    const tilt = turn * 360 + (turn < 0.5 ? -90 : 90);
    const transform = `translate(${polar(127, turn)}) rotate(${tilt})`;
    const size = Math.min(680 / pool.size, 26, 118 / label.length);
    return [svg("text", { class: "page", transform, "font-size": size }, label)];
  }
  const [x, y] = polar(121, turn);
  const size = Math.min(pool.size <= 6 ? 46 : 34, 124 / label.length);
  const state = frame.leaving ? "leaving" : frame.busy ? "disk I/O" : frame.pinned ? "pinned" : "";
  return [
    svg("text", { class: "page", x, y: y - 12, "font-size": size }, label),
    svg("text", { class: "bits", x, y: y + size / 2 + 2 }, `A=${frame.accessed} D=${frame.dirty}`),
    svg("text", { class: "state", x, y: y - size / 2 - 19 }, state),
  ];
}
