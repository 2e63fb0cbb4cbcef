// Plays the replay. The page is a complete still without it; this only repaints that still.
//
// The data are tracks, each a flat list of changes that begin with the ticks since the last one:
//   a pallet's:  ticks, spot, look
//   a machine's: ticks, state
//   a vehicle's: ticks, state, origin, target, per cent of the way at its start, and at its end
//   the orders': ticks, waiting for a pallet, in work, overdue
const replay = document.getElementById("replay");
const one = (selector) => replay.querySelector(selector);
const all = (selector) => [...replay.querySelectorAll(selector)];
const data = JSON.parse(replay.dataset.tracks);
const [clockStart, clockLength, days, showsSeconds, staffed] = data.clock;
const [scrubber, speed, button] = [one("input"), one("select"), one(".play")];
const TICKS = Number(scrubber.max);
const NO_PALLET = ["", ""];

function unpack(flat, width) {
  const changes = [];
  for (let at = 0, tick = 0; at < flat.length; at += width) {
    changes.push([(tick += flat[at]), ...flat.slice(at + 1, at + width)]);
  }
  return changes;
}

function countUpTo(changes, tick) {
  let [low, high] = [0, changes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (changes[middle][0] <= tick) low = middle + 1;
    else high = middle;
  }
  return low;
}

const atTick = (changes, tick) => changes[countUpTo(changes, tick) - 1];
const isDone = ([classes]) => classes.endsWith("done");

const spots = new Map(
  all("[data-spot]").map((element) => [
    Number(element.dataset.spot),
    {
      element,
      places: [...element.querySelectorAll("i")],
      count: element.querySelector("strong"),
    },
  ]),
);
const pallets = data.pallets.map((flat) => unpack(flat, 3));
const machines = data.machines.map(([spot, flat]) => [spots.get(spot).element, unpack(flat, 2)]);
const vehicles = data.vehicles.map(([spot, flat]) => [spots.get(spot).element, unpack(flat, 6)]);
const completed = unpack(data.completed, 1);
const orders = unpack(data.orders, 4);
const docks = all(".dock");

// Writing what is already there would make the browser lay the floor out again.
function set(target, property, value) {
  if (target[property] !== String(value)) target[property] = value;
}

// Returns the looks of the pallets that wait in buffers.
function paintPallets(tick) {
  const held = new Map([...spots.keys()].map((spot) => [spot, []]));
  const stays = pallets.map((track) => atTick(track, tick)).sort((a, b) => a[0] - b[0]);
  for (const [, spot, look] of stays) held.get(spot).push(data.looks[look]);
  for (const [spot, { places, count }] of spots) {
    const looks = held.get(spot).sort((a, b) => isDone(a) - isDone(b));
    places.forEach((place, at) => {
      const [classes, number] = looks[at] ?? NO_PALLET;
      set(place, "className", classes);
      set(place, "textContent", number);
    });
    if (count) set(count, "textContent", looks.length);
  }
  return [...spots].flatMap(([spot, { count }]) => (count && spot !== data.outside ? held.get(spot) : []));
}

// The middle of each dock, and of the spine that joins the aisles.
function measure() {
  const middle = (box) => [box.offsetLeft + box.offsetWidth / 2, box.offsetTop + box.offsetHeight / 2];
  const spine = all(".spine").find((each) => each.offsetWidth);
  return { points: docks.map(middle), lane: docks[0].offsetHeight, spine: spine && middle(spine)[0] };
}

function pointOnTheWay(from, to, share, { lane, spine }) {
  const sameAisle = Math.abs(from[1] - to[1]) < 1.5 * lane;
  const corners = sameAisle ? [from, to] : [from, [spine, from[1]], [spine, to[1]], to];
  const legs = corners.slice(1).map(([x, y], at) => Math.hypot(x - corners[at][0], y - corners[at][1]));
  let [left, at] = [share * legs.reduce((sum, leg) => sum + leg), 0];
  while (at < legs.length - 1 && left > legs[at]) left -= legs[at++];
  return corners[at].map((start, axis) => start + ((corners[at + 1][axis] - start) * left) / (legs[at] || 1));
}

// A vehicle belongs to the nearer dock, where it is printed, and is shifted from there.
function paintVehicle(element, track, tick, plan) {
  const next = countUpTo(track, tick);
  const [start, state, origin, target, begun, reached] = track[next - 1];
  const passed = (tick - start) / ((track[next]?.[0] ?? TICKS) - start || 1);
  const share = (begun + (reached - begun) * passed) / 100;
  const nearest = share > 0.5 ? target : origin;
  const [x, y] = pointOnTheWay(plan.points[origin], plan.points[target], share, plan);
  if (element.parentNode !== docks[nearest]) docks[nearest].append(element);
  set(element.dataset, "state", data.states[state]);
  element.classList.toggle("driving", origin !== target);
  element.style.translate = `${x - plan.points[nearest][0]}px ${y - plan.points[nearest][1]}px`;
}

function reading(tick) {
  const seconds = Math.floor(clockStart + (clockLength * tick) / TICKS + 0.5);
  const [hours, two] = [Math.floor(seconds / 3600), (number) => String(number).padStart(2, "0")];
  const rest = `:${two(Math.floor(seconds / 60) % 60)}${showsSeconds ? `:${two(seconds % 60)}` : ""}`;
  return days.length ? `${days[Math.floor(hours / 24) % 7]} ${two(hours % 24)}${rest}` : hours + rest;
}

function paintClock(tick) {
  const locked = data.locks && tick === TICKS;
  const within = ([start, end]) => start <= Math.min(tick, TICKS - 1) && Math.min(tick, TICKS - 1) < end;
  const now = locked ? "Locked" : !staffed ? "" : staffed.some(within) ? "Staffed" : "Unmanned";
  replay.classList.toggle("locked", locked);
  set(one(".clock strong"), "textContent", reading(tick));
  set(one(".clock span"), "textContent", now);
  set(one(".clock span").dataset, "now", now.toLowerCase());
  scrubber.value = tick;
  scrubber.setAttribute("aria-valuetext", `${reading(tick)} ${now}`.trim());
}

function paint(tick) {
  const plan = measure();
  for (const [element, track] of machines) set(element.dataset, "state", data.states[atTick(track, tick)[1]]);
  for (const [element, track] of vehicles) paintVehicle(element, track, tick, plan);
  const waiting = paintPallets(tick);
  const [, queued, begun, overdue] = atTick(orders, tick) ?? [];
  const tallies = {
    queued,
    begun,
    overdue,
    working: all('.floor [data-kind="machine"] [data-state="busy"]').length,
    down: all('.floor [data-state="down"]').length,
    waiting: waiting.filter((look) => !isDone(look)).length,
    done: waiting.filter(isDone).length,
    completed: countUpTo(completed, tick),
  };
  for (const each of all("[data-tally]")) set(each, "textContent", tallies[each.dataset.tally]);
  paintClock(tick);
}

let now = Number(scrubber.value);
let frame = null; // the one that is asked for, while it plays

const ticksASecond = () => (TICKS * speed.value) / (clockLength || 1);

function seek(tick) {
  now = Math.max(0, Math.min(tick, TICKS));
  paint(now);
  if (now === TICKS) pause();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  button.textContent = "Play";
}

function play() {
  let before = null;
  const advance = (time) => {
    frame = requestAnimationFrame(advance);
    // A tab in the background gets no frames, and goes on from where it was left.
    seek(now + (ticksASecond() * Math.min(time - (before ?? time), 500)) / 1000);
    before = time;
  };
  if (now === TICKS) seek(0);
  frame = requestAnimationFrame(advance);
  button.textContent = "Pause";
}

const toggle = () => (frame === null ? play() : pause());
const shiftSpeed = (by) => (speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + by, speed.length - 1)));
const KEYS = {
  " ": toggle,
  ArrowLeft: () => seek(now - ticksASecond()),
  ArrowRight: () => seek(now + ticksASecond()),
  Home: () => seek(0),
  End: () => seek(TICKS),
  "+": () => shiftSpeed(1),
  "=": () => shiftSpeed(1),
  "-": () => shiftSpeed(-1),
};

replay.addEventListener("keydown", (event) => {
  const isOwn = event.target === speed || (event.target === button && event.key === " ");
  if (isOwn || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
});
button.addEventListener("click", toggle);
scrubber.addEventListener("input", () => seek(Number(scrubber.value)));
addEventListener("resize", () => paint(now));
replay.tabIndex = -1; // so that the keys work after a click on the floor
replay.classList.add("live");
scrubber.disabled = false;
paint(now);
