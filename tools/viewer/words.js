// The sentences: what happened at a stop, and why that page went.

/**
 * @param {number} count
 * @param {string} noun
 */
function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A page's name in the reference string, or else its virtual page number.
 * @param {Run} run
 * @param {number} address
 */
function addressName(run, address) {
  const name = run.string?.names[Math.floor((address - run.string.base) / PAGE_SIZE)];
  return name ?? address.toString(16).padStart(8, "0").slice(0, 5);
}

const NAME_ORDER = new Intl.Collator("en", { numeric: true });

/**
 * The order in which pages are listed: by name in a string, or else by address.
 * @param {Run} run
 * @param {number} a
 * @param {number} b
 */
function compareAddresses(run, a, b) {
  if (!run.string) return a - b;
  const [first, second] = [addressName(run, a), addressName(run, b)];
  return Number(first) - Number(second) || NAME_ORDER.compare(first, second);
}

/**
 * @param {Run} run
 * @param {number} pid
 * @param {number} moment
 */
function processName(run, pid, moment) {
  const name = run.process(pid).name.at(moment);
  return name === null ? `pid ${pid}` : `${name} (pid ${pid})`;
}

/**
 * A page's short label: "4" in a string, "3:08049" for a page of pid 3.
 * @param {Run} run
 * @param {number} page
 * @param {number} moment
 */
function pageLabel(run, page, moment) {
  const owner = run.ownerAt(page, moment);
  if (!owner) return "file";
  return (run.string ? "" : `${owner.pid}:`) + addressName(run, owner.address);
}

/**
 * Tells one stop of a story.
 * @param {Story} story
 * @param {Stop} stop
 * @returns {{what: string, why: string}}
 */
function tell(story, stop) {
  const step = story.steps[stop.step];
  if (stop.move !== null) return tellMove(story, stop.move, stop.moment);
  if (stop.step === 0) return { what: "All frames are empty.", why: "Press → to step." };
  const what = step.touch ? tellTouch(story.run, step, step.touch) : "After the last fault.";
  return { what, why: tellKills(story.run, step) + tellCost(story, step) };
}

/**
 * The kills in a step, but for one that ends the step's own fault.
 * @param {Run} run
 * @param {Step} step
 */
function tellKills(run, { moves, touch }) {
  const sentences = moves.map((moment) => {
    const event = run.events[moment];
    if (event.event !== "kill" || event === touch?.outcome?.kill) return "";
    return `${processName(run, event.pid, moment)} is killed: ${event.reason}. `;
  });
  return sentences.join("");
}

/**
 * @param {Run} run
 * @param {Step} step
 * @param {Touched} touch
 */
function tellTouch(run, step, touch) {
  if (touch.outcome) return `${tellFault(run, touch.moment)}: ${tellOutcome(run, step, touch)}.`;
  const name = `page ${addressName(run, touch.address)}`;
  const load = run.page(run.entry(touch.pid, touch.address).at(step.end) ?? 0).load.at(step.end);
  if (!load) return `${touch.fault ? "Fault" : "Hit"} on ${name}.`;
  if (!touch.fault) return `Hit: ${name} is already in frame ${load.frame}.`;
  return `Fault: ${name} ${tellLoad(load)}.`;
}

/**
 * @param {Run} run
 * @param {number} moment
 */
function tellFault(run, moment) {
  const { pid, address, write } = run.events[moment];
  const who = run.string ? "The program" : processName(run, pid, moment);
  return `${who} faults ${write ? "writing" : "reading"} page ${addressName(run, address)}`;
}

/**
 * @param {Run} run
 * @param {Step} step
 * @param {Touched} touch
 */
function tellOutcome(run, step, { outcome, moment }) {
  if (outcome?.kill) return `it is killed (${outcome.kill.reason})`;
  const waits = outcome && outcome.end > step.end;
  if (outcome?.load && waits) return `it waits while the page ${tellLoad(outcome.load)}`;
  if (outcome?.load) return `the page ${tellLoad(outcome.load)}`;
  const place = outcome?.page ? run.page(outcome.page).load.at(step.end) : null;
  if (!place) return "it takes no frame from the pool";
  if (run.events[moment].present) return "the page needs no copy, and becomes writable";
  if (run.frameAt(place, moment)?.busy) return `it waits for the I/O on frame ${place.frame}`;
  return `the page is already in frame ${place.frame}, and only needs mapping`;
}

/** @param {TraceEvent} load */
function tellLoad({ from, slot, frame }) {
  if (from === "zero") return `gets frame ${frame}, filled with zeros`;
  if (from === "file") return `is loaded from its file into frame ${frame}`;
  if (from === "swap") return `is read from swap slot ${slot} into frame ${frame}`;
  if (from === "ahead") return `is read ahead from swap slot ${slot} into frame ${frame}`;
  if (from === "copy") return `is copied on write into frame ${frame}`;
  return `is loaded into frame ${frame}`;
}

/**
 * Why a page went in this step, or that none did.
 * @param {Story} story
 * @param {Step} step
 */
function tellCost(story, step) {
  const events = story.run.events;
  const evictions = step.moves.filter((moment) => events[moment].event === "evict");
  if (evictions.length === 0) return tellNoEviction(story.run, step);
  const own = evictions.find((moment) => isOwnEviction(events[moment], moment, step));
  const more = evictions.length - 1;
  const sentence = tellEviction(story, own ?? evictions[0]);
  const others = more ? ` ${plural(more, "other page")} also went.` : "";
  return (own === undefined && step.touch ? "Meanwhile, page" : "Page") + ` ${sentence}${others}`;
}

/**
 * @param {TraceEvent} evict
 * @param {number} moment
 * @param {Step} step
 */
function isOwnEviction({ by }, moment, { touch }) {
  return touch && (!touch.outcome || (moment > touch.moment && (by ?? touch.pid) === touch.pid));
}

/**
 * @param {Run} run
 * @param {Step} step
 */
function tellNoEviction(run, { touch, end }) {
  if (touch && !touch.fault) return "The MMU does it all: no fault, and no page has to go.";
  if (touch?.outcome && touch.outcome.end > end) return "Other processes run meanwhile.";
  if (run.string || touch?.outcome?.load) return "The frame was empty, so no page has to go.";
  return "No page has to go.";
}

/**
 * The rest of a sentence that starts with "Page".
 * @param {Story} story
 * @param {number} moment of the eviction
 */
function tellEviction(story, moment) {
  const { page, dirty } = story.run.events[moment];
  const cost = dirty ? "dirty, so it is written to swap" : "clean, so nothing is written";
  const label = pageLabel(story.run, page, moment);
  return `${label} goes because ${reason(story, moment)}; it is ${cost}.`;
}

/**
 * @param {Story} story
 * @param {number} moment of the move
 * @param {number} settled once its effects are recorded
 */
function tellMove(story, moment, settled) {
  const run = story.run;
  const event = run.events[moment];
  const label = () => pageLabel(run, event.page, settled);
  switch (event.event) {
    case "fault":
      return { what: `${tellFault(run, moment)}.`, why: tellErrorCode(event) };
    case "hand":
      return tellLook(run, moment, settled);
    case "evict":
      return { what: `Frame ${event.frame} is taken.`, why: `Page ${tellEviction(story, moment)}` };
    case "load":
      return { what: `Page ${label()} ${tellLoad(event)}.`, why: "Its bits start clear." };
    case "disk":
      return tellTransfer(event, label());
    default:
      return { what: `${processName(run, event.pid, moment)} is killed.`, why: event.reason };
  }
}

/** @param {TraceEvent} fault */
function tellErrorCode({ present, write }) {
  const cause = present ? `forbids the ${write ? "write" : "read"}` : "is not present";
  return `Its page-table entry ${cause}, so the MMU traps to the kernel.`;
}

/**
 * @param {TraceEvent} disk
 * @param {string} label
 */
function tellTransfer({ write, ok, slot, sector }, label) {
  const verb = ok ? `has ${write ? "written" : "read"}` : `failed to ${write ? "write" : "read"}`;
  const what = `The disk ${verb} page ${label}.`;
  return { what, why: `Swap slot ${slot} starts at sector ${sector}.` };
}

/**
 * @param {Run} run
 * @param {number} moment
 * @param {number} settled
 */
function tellLook(run, moment, settled) {
  const look = run.events[moment];
  const frame = run.frameAt(look, settled);
  const holds = frame ? `page ${pageLabel(run, frame.page, moment)}` : "empty";
  const what = `The hand looks at frame ${look.frame} (${holds}).`;
  if (look.pinned) return { what, why: "It cannot be taken now, so its bits are left alone." };
  const next = run.events[settled + 1];
  let action = "the hand moves on";
  if (next?.event === "evict" && next.frame === look.frame) action = "this is the victim";
  else if (look.accessed && !frame?.accessed) action = "the hand clears Accessed and moves on";
  else if (frame?.busy) action = "its write is started, and the hand moves on without waiting";
  return { what, why: `Accessed is ${look.accessed} and Dirty is ${look.dirty}: ${action}.` };
}
