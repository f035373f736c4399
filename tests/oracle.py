"""The policies' rules as docs/policies.md states them, written with no thought of speed and no
code in common with the kernel. It gives the steps that FORMAT=json must."""

from dataclasses import dataclass

RULED = ["aging", "clock", "enhanced", "fifo", "lru", "mru", "opt", "wsclock"]


@dataclass
class Frame:
    page: str
    loaded: int
    used: int  # exactly when
    stamp: int  # WSClock's idea of when
    pinned: bool
    accessed: bool = False
    dirty: bool = False
    counter: int = 0


class Oracle:
    def __init__(self, refs, policy, frames, load_bit=1, tau=None, write_limit=8, pin=""):
        self.refs = [(word.rstrip("w"), word.endswith("w")) for word in refs.split()]
        self.policy, self.size, self.load_bit = policy, frames, load_bit
        self.tau, self.write_limit = frames if tau is None else tau, write_limit
        self.pins = pin.split(",")
        self.frames, self.hand, self.now, self.writebacks = [], 0, 0, 0

    def circle(self):
        """The unpinned frames, starting at the hand."""
        return [f for f in self.frames[self.hand:] + self.frames[:self.hand] if not f.pinned]

    def clock(self):
        for frame in 2 * self.circle():
            if not frame.accessed:
                return frame
            frame.accessed = False

    def enhanced(self):
        for _ in range(2):
            for frame in self.circle():
                if not frame.accessed and not frame.dirty:
                    return frame
            for frame in self.circle():
                if not frame.accessed:
                    return frame
                frame.accessed = False

    def wsclock(self):
        writing = []
        for frame in self.circle():
            if frame.accessed:
                frame.accessed, frame.stamp = False, self.now
            elif self.now - frame.stamp > self.tau:
                if not frame.dirty:
                    return frame
                if len(writing) < self.write_limit:
                    writing.append(frame)
                    frame.dirty = False
                    self.writebacks += 1
        clean = [frame for frame in self.circle() if not frame.dirty and frame not in writing]
        return (clean or writing or self.circle())[0]

    def fifo(self):
        return min(self.circle(), key=lambda frame: frame.loaded)

    def lru(self):
        return min(self.circle(), key=lambda frame: frame.used)

    def mru(self):
        return max(self.circle(), key=lambda frame: frame.used)

    def aging(self):
        return min(self.circle(), key=lambda frame: (frame.counter, frame.loaded))

    def opt(self):
        future = [page for page, _ in self.refs[self.now:]]
        return max(self.circle(), key=lambda frame: (
            (future + [frame.page]).index(frame.page), -frame.loaded))

    def load(self, page):
        """Returns the victim's page."""
        frame = Frame(page, self.now, self.now, self.now, page in self.pins)
        if len(self.frames) < self.size:
            self.frames.append(frame)
            self.hand = len(self.frames) % self.size
            return None
        victim = getattr(self, self.policy)()
        index = self.frames.index(victim)
        self.frames[index], self.hand = frame, (index + 1) % self.size
        self.writebacks += victim.dirty
        return victim.page

    def tick(self):
        for frame in self.circle() if self.policy in ("lru", "mru", "aging") else []:
            frame.counter = frame.counter >> 1 | frame.accessed << 7
            frame.accessed = False

    def column(self, value, empty):
        return [value(frame) for frame in self.frames] + [empty] * (self.size - len(self.frames))

    def steps(self):
        for self.now, (page, write) in enumerate(self.refs):
            fault = all(frame.page != page for frame in self.frames)
            victim = self.load(page) if fault else None
            [frame] = [frame for frame in self.frames if frame.page == page]
            frame.used, frame.accessed = self.now, bool(self.load_bit or not fault)
            frame.dirty |= write
            yield {"page": page, "write": write, "fault": fault, "victim": victim,
                   "frames": self.column(lambda f: f.page, None),
                   "accessed": self.column(lambda f: int(f.accessed), 0),
                   "dirty": self.column(lambda f: int(f.dirty), 0), "hand": self.hand}
            self.tick()
