// A run: the frames, page tables and swap slots that the events of docs/formats.md describe.

const PAGE_SIZE = 4096;
const SECTORS_PER_SLOT = 8;

/** @param {number} address */
function pageStart(address) {
  return address - (address % PAGE_SIZE);
}

class Run {
  /** @param {TraceEvent[]} events */
  constructor(events) {
    this.events = events;
    this.pools = /** @type {Map<number, Pool>} */ (new Map());
    this.pages = /** @type {Map<number, Page>} */ (new Map());
    this.processes = /** @type {Map<number, Process>} */ (new Map());
    this.slots = /** @type {Map<number, Timeline<number>>} */ (new Map());
    /** The reference string's pages, if this is a run of one. */
    this.string = findString(events);
    events.forEach((event, moment) => this.apply(event, moment));
  }

  /** @param {number} id */
  pool(id) {
    return ensure(this.pools, id, () => ({
      id,
      size: 0,
      settings: new Timeline(),
      hand: new Timeline(),
      frames: [],
    }));
  }

  /** @param {number} id */
  page(id) {
    return ensure(this.pages, id, () => ({ load: new Timeline(), slot: new Timeline(), uses: [] }));
  }

  /** @param {number} pid */
  process(pid) {
    return ensure(this.processes, pid, () => ({ name: new Timeline(), table: new Map() }));
  }

  /**
   * One page-table entry: the page that it refers to, over time.
   * @param {number} pid
   * @param {number} address
   */
  entry(pid, address) {
    return ensure(this.process(pid).table, pageStart(address), () => new Timeline());
  }

  /**
   * @param {{pool: number, frame: number}} place
   * @param {number} moment
   */
  frameAt(place, moment) {
    return this.pool(place.pool).frames[place.frame]?.at(moment) ?? null;
  }

  /**
   * The process and address that a page goes by: the oldest of its mappings at that moment.
   * @param {number} page
   * @param {number} moment
   */
  ownerAt(page, moment) {
    const uses = this.page(page).uses;
    const current = uses.find((use) => this.entry(use.pid, use.address).at(moment) === page);
    return current ?? uses[0] ?? null;
  }

  /**
   * Whether an address is in view. Under `refs` only the string's own pages are.
   * @param {{pid: number, address: number}} use
   */
  shows({ pid, address }) {
    if (!this.string) return true;
    const { base, names } = this.string;
    return pid === this.string.pid && address >= base && address < base + names.length * PAGE_SIZE;
  }

  /**
   * @param {TraceEvent} event
   * @param {number} moment
   */
  apply(event, moment) {
    if (event.event === "process") this.process(event.pid).name.set(moment, event.name);
    else if (event.event === "map") this.applyMap(event, moment);
    else if (event.event === "unmap") this.entry(event.pid, event.address).set(moment, null);
    else if (event.event === "slot") this.applySlot(event, moment);
    else if (event.event === "disk") this.applyDisk(event, moment);
    else if ("pool" in event) this.applyToPool(event, moment);
  }

  /**
   * @param {TraceEvent} event
   * @param {number} moment
   */
  applyMap(event, moment) {
    this.entry(event.pid, event.address).set(moment, event.page);
    this.page(event.page).uses.push(event);
  }

  /**
   * @param {TraceEvent} event
   * @param {number} moment
   */
  applySlot({ slot, page }, moment) {
    const holder = ensure(this.slots, slot, () => new Timeline());
    const previous = holder.at(moment);
    if (previous && this.page(previous).slot.at(moment) === slot)
      this.page(previous).slot.set(moment, null);
    holder.set(moment, page || null);
    if (page) this.page(page).slot.set(moment, slot);
  }

  /**
   * @param {TraceEvent} event
   * @param {number} moment
   */
  applyDisk(event, moment) {
    const place = this.page(event.page).load.at(moment);
    const unsaved = event.write && !event.ok ? { dirty: 1, leaving: false } : {};
    if (place) this.changeFrame(place, moment, { busy: false, ...unsaved });
  }

  /**
   * @param {TraceEvent} event
   * @param {number} moment
   */
  applyToPool(event, moment) {
    const pool = this.pool(event.pool);
    const { accessed, dirty, pinned } = event;
    if ("hand" in event) pool.hand.set(moment, event.hand);
    switch (event.event) {
      case "pool":
        pool.size = event.frames;
        return pool.settings.set(moment, event);
      case "hand":
        pool.hand.set(moment, (event.frame + 1) % pool.size);
        return this.changeFrame(event, moment, { accessed, dirty });
      case "bits":
        return this.changeFrame(event, moment, { accessed, dirty, pinned });
      case "evict":
        return this.changeFrame(event, moment, { dirty, leaving: true, busy: Boolean(dirty) });
      case "clean":
        return this.changeFrame(event, moment, { dirty: 0, busy: true });
      case "load":
        return this.fillFrame(event, moment);
      case "unload":
        this.page(event.page).load.set(moment, null);
        return pool.frames[event.frame]?.set(moment, null);
    }
  }

  /**
   * @param {TraceEvent} load
   * @param {number} moment
   */
  fillFrame(load, moment) {
    const frames = this.pool(load.pool).frames;
    const busy = load.from === "swap" || load.from === "ahead";
    const frame = { page: load.page, accessed: 0, dirty: 0, pinned: 0, busy, leaving: false };
    if (!frames[load.frame]) frames[load.frame] = new Timeline();
    frames[load.frame].set(moment, frame);
    this.page(load.page).load.set(moment, load);
  }

  /**
   * @param {{pool: number, frame: number}} place
   * @param {number} moment
   * @param {Partial<Frame>} change
   */
  changeFrame(place, moment, change) {
    const frame = this.frameAt(place, moment);
    if (frame) this.pool(place.pool).frames[place.frame].set(moment, { ...frame, ...change });
  }
}

/**
 * @param {TraceEvent[]} events
 * @returns {ReferenceString | null}
 */
function findString(events) {
  const names = events.find((event) => event.event === "names");
  const start = events.findIndex((event) => event.event === "pool" && event.stepped);
  if (!names || start < 0) return null;
  const { pool, base } = events[start];
  const firstLoad = events.find((event) => event.event === "load" && event.pool === pool);
  return { names: names.pages, start, pool, base, pid: firstLoad?.pid ?? 0 };
}
