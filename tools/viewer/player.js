// The controls, and the start: unpack the recording, and show its first stop.

const SPEEDS = [0.5, 1, 2, 5, 20, 100, 1000]; // steps a second

class Player {
  /** @param {Recording} recording */
  constructor(recording) {
    const run = new Run(recording.events);
    this.story = new Story(run);
    this.plots = new Plots(this.story);
    this.panels = [new Face(), new PageTable(run), new SwapDisk(run)];
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    this.speed = /** @type {HTMLSelectElement} */ (byId("speed"));
    this.lastStep = this.story.steps.length - 1;
    this.stop = 0;
    this.playing = 0; // the pending animation frame
    this.slider.max = `${this.lastStep}`;
    this.speed.append(...SPEEDS.map((speed) => new Option(`${speed}/s`, `${speed}`)));
    this.speed.value = run.string && this.lastStep <= 200 ? "1" : "5";
    document.body.classList.toggle("string", Boolean(run.string));
    this.listen();
    this.goToStep(Number(location.hash.slice(1)) || 0);
    this.plots.draw();
  }

  listen() {
    const actions = this.actions();
    for (const [id, action] of actions) byId(id)?.addEventListener("click", () => action());
    addEventListener("keydown", (event) => this.press(event, actions));
    addEventListener("hashchange", () => this.seek(Number(location.hash.slice(1)) || 0));
    addEventListener("resize", () => {
      this.plots.draw();
      this.goTo(this.stop);
    });
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    byId("track").addEventListener("pointerdown", (event) => this.drag(event));
    byId("track").addEventListener("pointermove", (event) => this.drag(event));
  }

  /** By the id of the button, where there is one. */
  actions() {
    const tenth = Math.ceil(this.lastStep / 10);
    /** @type {[string, () => void][]} */
    const actions = [
      ["first", () => this.seek(0)],
      ["last", () => this.seek(this.lastStep)],
      ["back", () => this.seek(this.step() - 1)],
      ["next", () => this.seek(this.story.stops[this.stop + 1]?.step ?? this.lastStep)],
      ["move-back", () => this.seekStop(this.stop - 1)],
      ["move-next", () => this.seekStop(this.stop + 1)],
      ["leap-back", () => this.seek(this.step() - tenth)],
      ["leap-next", () => this.seek(this.step() + tenth)],
      ["eviction-back", () => this.seekEviction(-1)],
      ["eviction-next", () => this.seekEviction(1)],
      ["slower", () => this.changeSpeed(-1)],
      ["faster", () => this.changeSpeed(1)],
      ["play", () => (this.playing ? this.pause() : this.play())],
      ["keys", () => byId("help").toggleAttribute("hidden")],
      ["close", () => byId("help").toggleAttribute("hidden", true)],
    ];
    return new Map(actions);
  }

  /**
   * @param {KeyboardEvent} event
   * @param {Map<string, () => void>} actions
   */
  press(event, actions) {
    const action = actions.get(KEYS.get(event.key) ?? "");
    if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  /** @param {PointerEvent} event */
  drag(event) {
    if (event.buttons !== 1) return;
    const box = byId("track").getBoundingClientRect();
    this.seek(this.plots.stepAt((event.clientX - box.left) / box.width));
  }

  /** @param {number} change */
  changeSpeed(change) {
    this.speed.selectedIndex = clamp(this.speed.selectedIndex + change, SPEEDS.length - 1);
  }

  play() {
    if (this.step() === this.lastStep) this.goToStep(0);
    let [due, then] = [1, performance.now()];
    const tick = (/** @type {number} */ now) => {
      // A hidden tab gets no frames, and should not leap ahead on its return.
      due += (clamp(now - then, 250) / 1000) * Number(this.speed.value);
      then = now;
      if (due >= 1) this.goToStep(this.step() + Math.floor(due));
      due %= 1;
      this.playing = requestAnimationFrame(tick);
      if (this.step() === this.lastStep) this.pause();
    };
    this.playing = requestAnimationFrame(tick);
    byId("play").textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = 0;
    byId("play").textContent = "Play";
  }

  step() {
    return this.story.stops[this.stop].step;
  }

  /** @param {number} step */
  seek(step) {
    this.pause();
    this.goToStep(step);
  }

  /** @param {number} stop */
  seekStop(stop) {
    this.pause();
    this.goTo(stop);
  }

  /** @param {1 | -1} direction */
  seekEviction(direction) {
    const { steps, run } = this.story;
    const evicts = (/** @type {number} */ move) => run.events[move].event === "evict";
    let step = this.step() + direction;
    while (steps[step] && !steps[step].moves.some(evicts)) step += direction;
    if (steps[step]) this.seek(step);
  }

  /** @param {number} step */
  goToStep(step) {
    this.goTo(this.story.steps[clamp(Math.round(step), this.lastStep)].stop);
  }

  /** @param {number} index */
  goTo(index) {
    this.stop = clamp(index, this.story.stops.length - 1);
    const stop = this.story.stops[this.stop];
    const scene = this.story.scene(this.stop);
    drawSentence(tell(this.story, stop));
    byId("position").textContent = this.position(stop);
    this.slider.value = `${stop.step}`;
    this.plots.moveCursor(stop.step);
    drawHeader(this.story, scene);
    for (const panel of this.panels) panel.draw(scene);
  }

  /** @param {Stop} stop */
  position({ step, move }) {
    const { moves, touch } = this.story.steps[step];
    const closing = this.lastStep > 0 && !this.story.steps[this.lastStep].touch;
    const total = this.lastStep - Number(closing);
    const unit = this.story.run.string ? "reference" : "fault";
    const place = `${unit} ${step.toLocaleString("en")} of ${total.toLocaleString("en")}`;
    const within = move === null ? "" : `, move ${countUpTo(moves, move)} of ${moves.length}`;
    return (touch || step === 0 ? place : "the end") + within;
  }
}

const KEYS = new Map([
  ["Home", "first"],
  ["End", "last"],
  ["ArrowLeft", "back"],
  ["ArrowRight", "next"],
  // A presenter's remote sends these two.
  ["PageUp", "back"],
  ["PageDown", "next"],
  ["ArrowUp", "move-back"],
  ["ArrowDown", "move-next"],
  ["[", "leap-back"],
  ["]", "leap-next"],
  ["E", "eviction-back"],
  ["e", "eviction-next"],
  ["-", "slower"],
  ["+", "faster"],
  ["=", "faster"],
  [" ", "play"],
  ["?", "keys"],
  ["Escape", "close"],
]);

/** @param {{what: string, why: string}} sentence */
function drawSentence({ what, why }) {
  byId("what").textContent = what;
  byId("why").textContent = why;
  const box = byId("sentence");
  box.className = "";
  if (box.scrollHeight > box.clientHeight) box.className = "long";
}

/**
 * @param {Story} story
 * @param {Scene} scene
 */
function drawHeader({ tally }, { run, pool, moment }) {
  const settings = pool.settings.at(moment);
  const kind = pool.id && !run.string ? "private frame" : "frame";
  byId("settings").textContent = settings ? `${settings.policy}, ${plural(pool.size, kind)}` : "";
  for (const [name, moments] of Object.entries(tally))
    byId(`count-${name}`).textContent = countUpTo(moments, moment).toLocaleString("en");
}

/** @returns {Promise<Recording>} */
async function unpack() {
  const packed = atob(byId("recording").textContent ?? "");
  const bytes = new Uint8Array(packed.length).map((_, index) => packed.charCodeAt(index));
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

async function start() {
  const recording = await unpack();
  document.title = `${recording.title} · Secondhand`;
  byId("title").textContent = byId("title").title = recording.title;
  byId("notes").textContent = recording.notes.join(" ");
  new Player(recording);
}

start()
  .catch((error) => {
    byId("what").textContent = "This replay cannot be shown.";
    byId("why").textContent = `The file is damaged, or the browser is from before 2023 (${error}).`;
  })
  .finally(() => document.body.removeAttribute("aria-busy"));
