// The shapes that the viewer's scripts share. Only the type checker reads this file.

/** A line of the trace (docs/formats.md). Each kind of event has only some of these keys. */
interface TraceEvent {
  event: string;
  t: number;
  pid: number;
  by?: number;
  address: number;
  pool: number;
  frame: number;
  hand: number;
  page: number;
  slot: number;
  sector: number;
  accessed: number;
  dirty: number;
  pinned: number;
  stamp: number;
  now?: number;
  from: string;
  write: boolean;
  present: boolean;
  ok: boolean;
  fault: boolean;
  frames: number;
  policy: string;
  summary: string;
  tau: number;
  stepped: boolean;
  base: number;
  pages: string[];
  name: string;
  reason: string;
  signal: number;
  forced?: boolean;
}

/** What view.py puts in the page. */
interface Recording {
  title: string;
  notes: string[];
  events: TraceEvent[];
}

interface Frame {
  page: number;
  accessed: number;
  dirty: number;
  pinned: number;
  /** Under I/O. */
  busy: boolean;
  /** Evicted, and not yet gone. */
  leaving: boolean;
}

interface Pool {
  id: number;
  size: number;
  settings: Timeline<TraceEvent>;
  hand: Timeline<number>;
  /** Frames that were never used have no entry. */
  frames: Timeline<Frame>[];
}

interface Page {
  /** The event that gave it the frame that it is in. */
  load: Timeline<TraceEvent>;
  slot: Timeline<number>;
  /** Every `map` event that names it. */
  uses: TraceEvent[];
}

interface Process {
  name: Timeline<string>;
  table: Map<number, Timeline<number>>;
}

interface ReferenceString {
  names: string[];
  /** The moment at which its pool was made. */
  start: number;
  pool: number;
  base: number;
  pid: number;
}

/** How a fault ended. */
interface Outcome {
  page: number | null;
  load: TraceEvent | null;
  kill: TraceEvent | null;
  end: number;
}

/** The reference or fault that a step is about. */
interface Touched {
  pid: number;
  address: number;
  fault: boolean;
  moment: number;
  outcome?: Outcome;
}

interface Step {
  end: number;
  touch: Touched | null;
  moves: number[];
  /** The index of its last stop. */
  stop: number;
}

interface Stop {
  step: number;
  moment: number;
  /** The moment of its move, or null at the end of a step. */
  move: number | null;
}

type Tally = Record<"faults" | "hits" | "evictions" | "in" | "out", number[]>;

interface Scene {
  run: Run;
  moment: number;
  pool: Pool;
  touch: Touched | null;
  /** The page touched. */
  page: number | null;
  /** The step's moves so far. */
  events: TraceEvent[];
}

/** A frame or a swap slot, as drawn. */
interface Cell {
  used: boolean;
  accessed?: number;
  dirty?: number;
  /** Pinned, or under I/O. */
  held?: boolean;
  /** This step is about it. */
  marked?: boolean;
  /** The hand passed it in this step. */
  passed?: boolean;
  hand?: boolean;
  label: string;
}

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "gzip");
}
