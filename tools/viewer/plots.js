// Page against time, and the fault rate. They are drawn once; only a cursor moves over them.

const MOST_BINS = 120;
const STEPS_PER_BIN = 4; // roughly, while there are few
const MOST_LABELLED = 60; // references; a longer string is not written out under the plot

class Plots {
  /** @param {Story} story */
  constructor(story) {
    const run = story.run;
    this.run = run;
    this.steps = story.steps;
    this.ends = story.steps.map((step) => step.end);
    /** When each step happens: its number in a string, or else the guest's microseconds. */
    this.times = story.steps.map((step, index) =>
      run.string ? Math.max(index - 0.5, 0) : run.events[step.touch?.moment ?? step.end].t,
    );
    this.start = run.string ? 0 : this.times[1] ?? 0;
    const end = run.string ? this.steps.length - 1 : this.times[this.times.length - 1];
    this.span = Math.max(end - this.start, 1);
    this.rows = plotRows(story);
  }

  /**
   * How far across the plots a time is, from 0 to 1.
   * @param {number} time
   */
  across(time) {
    return clamp((time - this.start) / this.span, 1);
  }

  /** @param {number} moment */
  acrossAtMoment(moment) {
    if (this.run.string) return this.across(countUpTo(this.ends, moment - 1) - 1);
    return this.across(this.run.events[moment].t);
  }

  /**
   * The step nearest to a place across the plots.
   * @param {number} fraction
   */
  stepAt(fraction) {
    const time = this.start + fraction * this.span;
    const before = Math.max(countUpTo(this.times, time) - 1, 0);
    return this.times[before + 1] - time < time - this.times[before] ? before + 1 : before;
  }

  /** @param {number} step */
  moveCursor(step) {
    byId("cursor").style.left = `${100 * this.across(this.times[step])}%`;
  }

  draw() {
    this.drawPages();
    this.drawRate();
    byId("rows").replaceChildren(...this.rowLabels());
    byId("times").replaceChildren(...this.timeLabels());
  }

  drawPages() {
    const { pen, width, height, colors } = freshCanvas(byId("pages"));
    const rowHeight = height / this.rows.length;
    const bar = Math.max(rowHeight * 0.8, 1);
    const middle = (/** @type {number} */ row) => height - (row + 0.5) * rowHeight;
    pen.fillStyle = colors.clear;
    this.rows.forEach((row, index) => {
      for (const [from, to] of this.stays(row))
        pen.fillRect(from * width, middle(index) - bar / 2, (to - from) * width, bar);
    });
    const room = Math.min(Math.max(bar * 0.4, 2), (2 * width) / this.steps.length, rem() / 2);
    const radius = Math.max(0.75, room);
    pen.lineWidth = Math.max(1, radius / 3);
    for (const fault of [false, true]) {
      pen.fillStyle = pen.strokeStyle = fault ? colors.ink : colors.accessed;
      this.rows.forEach((row, index) => {
        for (const step of row.steps.filter((step) => this.steps[step].touch?.fault === fault))
          drawTouch(pen, this.across(this.times[step]) * width, middle(index), radius, fault);
      });
    }
  }

  /**
   * The stretches, across the plot, in which a row's page was mapped and in memory.
   * @param {PlotRow} row
   */
  *stays({ pid, address }) {
    const entry = this.run.entry(pid, address);
    const last = this.run.events.length - 1;
    for (const [index, page] of entry.values.entries()) {
      const [mapped, unmapped] = [entry.moments[index], entry.moments[index + 1] ?? last];
      const load = this.run.page(page ?? 0).load;
      for (let from = mapped; from < unmapped; ) {
        const to = Math.min(load.after(from)?.moment ?? last, unmapped);
        if (load.at(from)) yield [this.acrossAtMoment(from), this.acrossAtMoment(to)];
        from = to;
      }
    }
  }

  /** How long a stretch of time each bar of the fault rate covers. */
  binLength() {
    const count = Math.min(MOST_BINS, Math.ceil(this.steps.length / STEPS_PER_BIN));
    return Math.ceil(this.span / count);
  }

  /** Faults as a percentage of references, or per second, in each stretch of time. */
  rates() {
    const length = this.binLength();
    const count = Math.ceil(this.span / length);
    const bins = Array.from({ length: count }, () => ({ faults: 0, steps: 0 }));
    this.steps.forEach(({ touch }, step) => {
      if (!touch) return;
      const bin = bins[clamp(Math.floor((this.times[step] - this.start) / length), count - 1)];
      bin.steps++;
      bin.faults += Number(touch.fault);
    });
    return bins.map(({ faults, steps }) =>
      this.run.string ? (100 * faults) / (steps || 1) : (1e6 * faults) / length,
    );
  }

  drawRate() {
    const { pen, width, height, colors } = freshCanvas(byId("rate"));
    const rates = this.rates();
    const top = Math.max(...rates);
    const binWidth = (width * this.binLength()) / this.span;
    pen.fillStyle = colors.faint;
    rates.forEach((rate, index) =>
      pen.fillRect(index * binWidth, height, binWidth - 1, (-rate / (top || 1)) * height),
    );
    const peak = Math.round(top).toLocaleString("en");
    byId("rate-top").textContent = this.run.string ? `peak ${peak}%` : `peak ${peak}/s`;
  }

  /** Names of pages, or of processes, where there is room for them. */
  rowLabels() {
    const room = (0.8 * rem()) / byId("pages").clientHeight;
    const labels = [];
    let free = -1;
    for (let from = 0, to = 1; from < this.rows.length; from = to++) {
      const { pid, address } = this.rows[from];
      while (!this.run.string && this.rows[to]?.pid === pid) to++;
      const place = (from + to) / 2 / this.rows.length;
      const crowded = !this.run.string && (to - from) / this.rows.length < room / 2;
      if (place < free || crowded) continue;
      const program = `${this.run.process(pid).name.at(Infinity) ?? "pid"} ${pid}`;
      const name = this.run.string ? addressName(this.run, address) : program;
      labels.push(html("span", "", shorten(name, 12)));
      labels[labels.length - 1].style.bottom = `${100 * place}%`;
      free = place + room;
    }
    return labels;
  }

  timeLabels() {
    const written = this.run.string && this.steps.length - 1 <= MOST_LABELLED;
    const ticks = written ? this.stringTicks() : this.roundTicks();
    return ticks.map(({ time, text, fault }) => {
      const label = html("span", classes({ written, fault }), text);
      label.style.left = `${100 * this.across(time)}%`;
      return label;
    });
  }

  stringTicks() {
    const letters = Math.max(2, Math.floor(100 / this.steps.length));
    return this.steps.slice(1).map(({ touch }, index) => ({
      time: this.times[index + 1],
      text: shorten(addressName(this.run, touch?.address ?? 0), letters),
      fault: touch?.fault,
    }));
  }

  roundTicks() {
    const power = 10 ** Math.floor(Math.log10(this.span / 2));
    const gap = power * ([1, 2, 5].find((factor) => this.span / (power * factor) <= 9) ?? 5);
    const [scale, unit] = this.run.string ? [1, ""] : gap < 1e6 ? [1e3, " ms"] : [1e6, " s"];
    return Array.from({ length: Math.ceil((0.95 * this.span) / gap) }, (_, index) => {
      const text = ((index * gap) / scale).toLocaleString("en") + unit;
      return { time: this.start + index * gap, text, fault: false };
    });
  }
}

/**
 * @typedef {{pid: number, address: number, steps: number[]}} PlotRow
 */

/**
 * One row for each page that a step touches, by process and then in the page table's order.
 * @param {Story} story
 */
function plotRows({ run, steps }) {
  const rows = /** @type {Map<string, PlotRow>} */ (new Map());
  steps.forEach(({ touch }, step) => {
    if (!touch) return;
    const [pid, address] = [touch.pid, pageStart(touch.address)];
    ensure(rows, `${pid}:${address}`, () => ({ pid, address, steps: [] })).steps.push(step);
  });
  return [...rows.values()].sort(
    (a, b) => a.pid - b.pid || compareAddresses(run, a.address, b.address),
  );
}

/**
 * A fault is a solid square, and a hit an open circle.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 * @param {boolean} fault
 */
function drawTouch(pen, x, y, radius, fault) {
  if (fault || radius < 3) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  pen.arc(x, y, radius * 0.8, 0, 2 * Math.PI);
  pen.stroke();
}
