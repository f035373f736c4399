// Why each policy chose its victim, read off what its hand saw. Each reason follows "goes because".

/**
 * @typedef {object} Choice
 * @property {Run} run
 * @property {number} moment
 * @property {TraceEvent} evict
 * @property {TraceEvent} settings the `pool` event in force
 * @property {TraceEvent[]} looks the hand's, ending with the victim
 */

/** @type {Map<string, (choice: Choice) => string>} */
const REASONS = new Map([
  ["clock", clockReason],
  ["enhanced", enhancedReason],
  ["wsclock", wsclockReason],
  ["aging", agingReason],
  ["fifo", (choice) => `it is the ${candidate(choice)} loaded longest ago`],
  ["lru", (choice) => recencyReason(choice, "least")],
  ["mru", (choice) => recencyReason(choice, "most")],
]);

/**
 * @param {Story} story
 * @param {number} moment of the eviction
 */
function reason({ run, sweeps }, moment) {
  const evict = run.events[moment];
  const settings = run.pool(evict.pool).settings.at(moment);
  if (evict.forced) return "swap has no room for the policy's dirty choice, and it came next";
  if (!settings) return "the policy chose it";
  const looks = (sweeps.get(moment) ?? []).map((look) => run.events[look]);
  const explain = REASONS.get(settings.policy);
  if (!explain) return `${settings.policy} takes ${settings.summary}`;
  return explain({ run, moment, evict, settings, looks });
}

/** @param {Choice} choice */
function clockReason({ looks, settings }) {
  if (looks.length > settings.frames)
    return "the hand went full circle back to it, clearing Accessed bits";
  const spared = looks.filter((look) => look.accessed && !look.pinned).length;
  const skipped = looks.filter((look) => look.pinned).length;
  const before = [];
  if (spared) before.push(`giving ${plural(spared, "page")} a second chance`);
  if (skipped) before.push(`skipping ${plural(skipped, "pinned frame")}`);
  const after = before.length ? `, after ${before.join(" and ")}` : "";
  return `the hand found its Accessed bit clear${after}`;
}

/** @param {Choice} choice */
function enhancedReason({ looks, settings }) {
  const turn = Math.ceil(looks.length / settings.frames);
  if (turn <= 1) return "it was the first page at the hand neither accessed nor dirty";
  if (turn === 2) return "no page was both unaccessed and clean, and it was the first not accessed";
  if (turn === 3) return "all were accessed, and with those bits cleared it was the first clean";
  return "all were accessed and dirty, and with Accessed cleared it came first";
}

/** @param {Choice} choice */
function wsclockReason(choice) {
  const { evict, settings, looks } = choice;
  if (evict.dirty)
    return "the hand went full circle and found no clean page and no write to wait for";
  if (looks.length <= settings.frames) return `it has left the working set${tellAge(choice)}`;
  const firstLook = looks.find((look) => look.frame === evict.frame);
  if (firstLook?.dirty) return "no page was both old and clean, and its background write has ended";
  return "no page was both old and clean, and it was the first clean one on the next turn";
}

/** @param {Choice} choice */
function tellAge({ evict, settings }) {
  if (evict.now === undefined) return "";
  const age = evict.now - evict.stamp;
  const span = settings.stepped ? plural(age, "reference") : `${age} ms of its CPU time`;
  return ` (not seen in use for ${span}, and τ is ${settings.tau})`;
}

/** @param {Choice} choice */
function agingReason(choice) {
  const counter = choice.evict.stamp.toString(2).padStart(8, "0");
  const accessed = choice.run.frameAt(choice.evict, choice.moment)?.accessed;
  const rivals = choice.settings.stepped || accessed ? "" : " not used since the last tick";
  return `no ${candidate(choice)}${rivals} has a lower aging counter than its ${counter}`;
}

/**
 * @param {Choice} choice
 * @param {string} end
 */
function recencyReason(choice, end) {
  const sampled = choice.settings.stepped ? "" : ", as far as Accessed bits show";
  return `it is the ${end} recently used ${candidate(choice)}${sampled}`;
}

/**
 * What the victim was chosen among. Programs' pages can be pinned briefly without an event.
 * @param {Choice} choice
 */
function candidate({ run, evict, moment, settings }) {
  if (!settings.stepped) return "unpinned page";
  const pinned = run.pool(evict.pool).frames.some((timeline, index) => {
    const frame = timeline.at(moment);
    return index !== evict.frame && frame && (frame.pinned || frame.busy);
  });
  return pinned ? "unpinned page" : "page";
}
