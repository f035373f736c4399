// Everything in a run is kept with its past, so any moment can be drawn without replaying to it.
// A "moment" is the index of an event; the state at a moment includes that event.

/**
 * How many of the sorted numbers are at most `limit`.
 * @param {number[]} sorted
 * @param {number} limit
 */
function countUpTo(sorted, limit) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The values that one thing has had. It is null before the first.
 * @template T
 */
class Timeline {
  constructor() {
    this.moments = /** @type {number[]} */ ([]);
    this.values = /** @type {(T | null)[]} */ ([]);
  }

  /**
   * @param {number} moment no earlier than the last one given
   * @param {T | null} value
   */
  set(moment, value) {
    this.moments.push(moment);
    this.values.push(value);
  }

  /** @param {number} moment */
  at(moment) {
    return this.values[countUpTo(this.moments, moment) - 1] ?? null;
  }

  /**
   * The first change after `moment`, if there is one.
   * @param {number} moment
   */
  after(moment) {
    const index = countUpTo(this.moments, moment);
    if (index === this.moments.length) return null;
    return { moment: this.moments[index], value: this.values[index] };
  }
}

/**
 * The map's value for `key`, made on first use.
 * @template K, V
 * @param {Map<K, V>} map
 * @param {K} key
 * @param {() => V} make
 */
function ensure(map, key, make) {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
