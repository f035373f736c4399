// The page table and the swap disk.

const ROW_HEIGHT = 1.55; // rem, as in the style sheet

/**
 * How many rows fit in a panel's body, under their heading.
 * @param {string} id
 */
function rowsThatFit(id) {
  return Math.max(1, Math.floor(byId(id).clientHeight / (ROW_HEIGHT * rem())) - 1);
}

/**
 * @param {Record<string, unknown>} flags
 * @param {(Node | string)[]} cells
 */
function tableRow(flags, cells) {
  return html("tr", classes(flags), ...cells.map((cell) => html("td", "", cell)));
}

/** @param {string} name */
function nameCell(name) {
  return Object.assign(html("bdi", "", name), { dir: "ltr", title: name });
}

/** Shows the part of one process's table that holds the page touched. */
class PageTable {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.addresses = /** @type {Map<number, number[]>} */ (new Map());
    this.scene = /** @type {Scene | null} */ (null);
    this.first = 0;
    byId("table-up").addEventListener("click", () => this.scroll(-rowsThatFit("table-body")));
    byId("table-down").addEventListener("click", () => this.scroll(rowsThatFit("table-body")));
    byId("table").addEventListener("wheel", ({ deltaY }) => this.scroll(Math.sign(deltaY) * 3));
  }

  /**
   * Every page that the process ever maps, so that rows keep their places.
   * @param {number} pid
   */
  addressesOf(pid) {
    return ensure(this.addresses, pid, () =>
      [...this.run.process(pid).table.keys()]
        .filter((address) => this.run.shows({ pid, address }))
        .sort((a, b) => compareAddresses(this.run, a, b)),
    );
  }

  pid() {
    return this.scene?.touch?.pid ?? this.run.string?.pid ?? 0;
  }

  /** @param {Scene} scene */
  draw(scene) {
    this.scene = scene;
    const rows = rowsThatFit("table-body");
    const row = this.addressesOf(this.pid()).indexOf(pageStart(scene.touch?.address ?? 0));
    if (row < this.first || row >= this.first + rows) this.first = row - Math.floor(rows / 4);
    this.scroll(0);
  }

  /** @param {number} distance in rows */
  scroll(distance) {
    const scene = this.scene;
    if (!scene) return;
    const [pid, rows] = [this.pid(), rowsThatFit("table-body")];
    const addresses = this.addressesOf(pid);
    this.first = Math.max(0, Math.min(this.first + distance, addresses.length - rows));
    const shown = addresses.slice(this.first, this.first + rows);
    byId("entries").replaceChildren(...shown.map((address) => entryRow(scene, pid, address)));
    byId("table-note").textContent =
      this.run.string || !pid ? "" : processName(this.run, pid, scene.moment);
    byId("table-up").toggleAttribute("disabled", this.first === 0);
    byId("table-down").toggleAttribute("disabled", this.first + rows >= addresses.length);
  }
}

/**
 * @param {Scene} scene
 * @param {number} pid
 * @param {number} address
 */
function entryRow({ run, moment, touch, events }, pid, address) {
  const page = run.entry(pid, address).at(moment);
  const place = page ? run.page(page).load.at(moment) : null;
  const frame = place && run.frameAt(place, moment);
  const slot = page && run.page(page).slot.at(moment);
  const marked = touch && pageStart(touch.address) === address;
  const victim = events.some((event) => event.event === "evict" && event.page === page);
  const name = nameCell(addressName(run, address));
  if (!place || !frame) {
    const where = slot ? `swap slot ${slot}` : page ? "not in memory" : "not mapped";
    return tableRow({ marked, victim, absent: true }, [name, where, "", ""]);
  }
  return tableRow({ marked, victim: victim && frame.leaving }, [
    name,
    `frame ${place.frame}`,
    html("span", classes({ bit: true, accessed: frame.accessed }), `${frame.accessed}`),
    html("span", classes({ bit: true, dirty: frame.dirty }), `${frame.dirty}`),
  ]);
}

/** Shows every slot that the run ever uses: a list if they fit, or else a grid. */
class SwapDisk {
  /** @param {Run} run */
  constructor(run) {
    this.grid = new Grid(byId("slot-grid"));
    const inView = (/** @type {number | null} */ page) =>
      page && (!run.string || run.page(page).uses.some((use) => run.shows(use)));
    this.slots = [...run.slots]
      .filter(([, holder]) => holder.values.some(inView))
      .sort(([a], [b]) => a - b);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const pages = this.slots.map(([, holder]) => holder.at(scene.moment));
    const transfers = new Map(
      scene.events.filter(({ event }) => event === "disk").map((disk) => [disk.slot, disk]),
    );
    const list = this.slots.length <= rowsThatFit("swap-body");
    byId("swap").className = classes({ panel: true, list, unused: this.slots.length === 0 });
    byId("swap-note").textContent = `${plural(pages.filter(Boolean).length, "slot")} in use`;
    if (list) this.drawList(scene, pages, transfers);
    else this.drawGrid(scene, pages, transfers);
  }

  /**
   * @param {Scene} scene
   * @param {(number | null)[]} pages
   * @param {Map<number, TraceEvent>} transfers
   */
  drawList({ run, moment }, pages, transfers) {
    const rows = this.slots.map(([slot], index) => {
      const [page, disk] = [pages[index], transfers.get(slot)];
      const verb = !disk ? "" : !disk.ok ? "failed" : disk.write ? "written" : "read";
      const label = page ? nameCell(pageLabel(run, page, moment)) : "free";
      return tableRow({ marked: disk, absent: !page }, [`${slot}`, label, verb]);
    });
    byId("slots").replaceChildren(...rows);
  }

  /**
   * @param {Scene} scene
   * @param {(number | null)[]} pages
   * @param {Map<number, TraceEvent>} transfers
   */
  drawGrid({ run, moment }, pages, transfers) {
    /** @param {number} index */
    const cellAt = (index) => {
      const page = pages[index];
      const label = page && pages.length <= MOST_WITH_LABELS ? cellLabel(run, page, moment) : "";
      return { used: Boolean(page), marked: transfers.has(this.slots[index][0]), label };
    };
    this.grid.draw(pages.length, cellAt, (index) => {
      const [[slot], page] = [this.slots[index], pages[index]];
      const holds = page ? `page ${pageLabel(run, page, moment)}` : "free";
      return `slot ${slot} (sector ${slot * SECTORS_PER_SLOT}): ${holds}`;
    });
  }
}
