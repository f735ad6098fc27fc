// Plays recordings of traffic, all at one place and time.
import { element, menu } from "kilopost/controls.js";
import { formatTime } from "kilopost/plotting.js";
import { Recording } from "kilopost/recording.js";
import { drawStage } from "kilopost/stage.js";

const PICKED_WITHIN = 14; // pixels
const ROW_M = 800; // at least

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

function slider(label, [min, max], oninput) {
  const input = element("input", {
    type: "range",
    min,
    max,
    step: "any",
    oninput,
    ariaLabel: label,
  });
  const output = element("output");
  return { input, output, label: element("label", {}, label, input, output) };
}

class Replay {
  playing = false;
  followed = null; // a vehicle's id and its recording
  drawn = [];

  constructor(place, { records, opening, clock, command }, colours) {
    Object.assign(this, { clock, command, colours });
    this.recordings = records.map((record) => new Recording(record));
    ({ stretch: this.stretch, span: this.span } = this.recordings[0]);
    this.topSpeed = Math.max(...this.recordings.map((each) => each.topSpeed));
    this.addControls(place);
    this.listenToPointer();
    this.goTo(opening.place - 0.1 * this.length, opening.time);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    document.addEventListener("visit", ({ target, detail }) => {
      const section = place.closest("section");
      if (target === section.previousElementSibling || target === section.nextElementSibling) {
        this.visit(detail);
        place.scrollIntoView({ behavior: "smooth", block: "nearest" });
      }
    });
  }

  addControls(place) {
    const draw = () => this.draw();
    const whole = this.stretch[1] - this.stretch[0];
    const lengths = [
      ...[300, 800, 1600, 2400, 4800].filter((each) => each < whole),
      Math.min(whole, 9600),
    ];
    const usual = lengths.findLast((each) => each <= (this.recordings.length > 1 ? 1600 : 2400));
    this.button = element("button", { onclick: () => this.play(!this.playing) }, "Play");
    this.release = element(
      "button",
      { onclick: () => this.follow(null), hidden: true },
      "Stop following",
    );
    this.pace = menu("Speed", [1, 2, 5, 10, 30, 100].map((each) => [each, `${each}×`]), 5, draw);
    this.colouring = menu("Colour", [["speed", "by speed"], ["class", "by class"]], "speed", draw);
    this.shown = menu(
      "Show",
      lengths.map((each) => [each, `${Math.round(each) / 1000} km`]),
      usual,
      draw,
    );
    this.timeSlider = slider(
      "Time",
      this.span,
      ({ target }) => this.goTo(this.place, target.valueAsNumber),
    );
    this.placeSlider = slider(
      "Place",
      this.stretch,
      ({ target }) => this.moveTo(target.valueAsNumber),
    );
    this.canvas = element("canvas", { className: "stage", role: "img", ariaLabel: "The traffic" });
    this.key = element("span");
    this.status = element("p", { role: "status" });
    const bar = (...parts) => element("div", { className: "controls" }, ...parts);
    place.append(
      bar(
        this.button,
        this.pace.label,
        this.shown.label,
        this.colouring.label,
        this.key,
        this.release,
      ),
      bar(this.timeSlider.label, this.placeSlider.label),
      this.canvas,
      this.status,
    );
  }

  listenToPointer() {
    let press = null;
    this.canvas.onpointerdown = ({ clientX, pointerId }) => {
      press = { x: clientX, place: this.middle, moved: false };
      this.canvas.setPointerCapture(pointerId);
    };
    this.canvas.onpointermove = ({ clientX }) => {
      if (!press || !(press.moved ||= Math.abs(clientX - press.x) > 4)) return;
      this.moveTo(
        press.place - (clientX - press.x) * this.length / this.rows / this.canvas.clientWidth,
      );
    };
    this.canvas.onpointercancel = () => (press = null);
    this.canvas.onpointerup = ({ offsetX, offsetY }) => {
      if (press && !press.moved) {
        const distance = ({ x, y }) => Math.hypot(x - offsetX, y - offsetY);
        const near = this.drawn.filter((each) => distance(each) < PICKED_WITHIN);
        this.follow(near.sort((one, other) => distance(one) - distance(other))[0] ?? null);
      }
      press = null;
    };
  }

  get length() {
    return Number(this.shown.select.value);
  }

  get rows() {
    return clamp(Math.floor(this.length / ROW_M), 1, this.recordings.length > 1 ? 2 : 3);
  }

  /** Of what is shown, which stays within the record. */
  get middle() {
    return clamp(this.place, this.stretch[0] + this.length / 2, this.stretch[1] - this.length / 2);
  }

  goTo(place, time) {
    this.place = clamp(place, ...this.stretch);
    this.time = clamp(time, ...this.span);
    this.status.textContent = "";
    this.draw();
  }

  moveTo(place) {
    this.followed = null;
    this.goTo(place, this.time);
  }

  follow(vehicle) {
    this.followed = vehicle;
    this.goTo(this.place, this.time);
  }

  visit({ place, time }) {
    const isWithin = (value, [low, high], slack) => low - slack <= value && value <= high + slack;
    if (isWithin(place, this.stretch, 0) && isWithin(time, this.span, 30)) {
      this.followed = null;
      this.goTo(place, time);
      return;
    }
    const words = `--from=${Math.round(place - 2000)}m --to=${Math.round(place + 2000)}m ` +
      `--begin=${Math.max(0, Math.round(time - 120))}s --end=${Math.round(time + 480)}s`;
    this.play(false);
    this.status.replaceChildren(
      "This page holds no vehicles there and then. To watch them: ",
      element("code", {}, `${this.command} ${words}`),
    );
  }

  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    if (!playing) return;
    if (this.time >= this.span[1]) this.time = this.span[0];
    let last;
    const advance = (now) => {
      const seconds = Math.min((now - (last ?? now)) / 1000, 0.25);
      last = now;
      this.goTo(this.place, this.time + seconds * this.pace.select.value);
      if (this.time < this.span[1]) this.request = requestAnimationFrame(advance);
      else this.play(false);
    };
    this.request = requestAnimationFrame(advance);
  }

  colourOf({ speed, kind }) {
    const { speed: scale, series } = this.colours;
    if (this.colouring.select.value === "class") return series[kind % series.length];
    return scale[Math.round((scale.length - 1) * speed / this.topSpeed)];
  }

  drawKey() {
    const bySpeed = this.colouring.select.value === "speed";
    if (this.keyIsOfSpeeds === bySpeed) return;
    this.keyIsOfSpeeds = bySpeed;
    const speeds = [0, 0.25, 0.5, 0.75, 1].map((share) => Math.round(share * this.topSpeed));
    const entries = bySpeed
      ? speeds.map((speed) => [{ speed }, speed < this.topSpeed ? speed : `${speed} km/h`])
      : this.recordings[0].classes.slice(0, 12).map(({ name }, kind) => [{ kind }, name]);
    this.key.replaceChildren(...entries.flatMap(([vehicle, text]) => [
      element(
        "span",
        { style: `color: ${this.colourOf(vehicle)}; text-shadow: 0 0 1px #000` },
        "■",
      ),
      ` ${text} `,
    ]));
  }

  /** Keeps the followed vehicle in the middle of a row, and says what it does. */
  keepUp(scenes) {
    const { recording, id } = this.followed;
    const vehicle = scenes.find((scene) => scene.recording === recording).vehicles.find((each) =>
      each.id === id
    );
    if (vehicle) this.place = vehicle.place + (this.rows % 2 ? 0 : this.length / this.rows / 2);
    else this.followed = null;
    this.status.textContent = vehicle
      ? `Following vehicle ${id} (${recording.classes[vehicle.kind].name}): ` +
        `${Math.round(vehicle.speed)} km/h at km ${(vehicle.place / 1000).toFixed(2)}`
      : `Vehicle ${id} is not on this stretch now.`;
  }

  draw() {
    const scenes = this.recordings.map((recording) => ({
      recording,
      time: this.time,
      vehicles: recording.vehiclesAt(this.time),
      colourOf: (vehicle) => this.colourOf(vehicle),
      followed: this.followed?.id,
    }));
    if (this.followed) this.keepUp(scenes);
    const stretch = [this.middle - this.length / 2, this.middle + this.length / 2];
    this.drawn = drawStage(this.canvas, scenes, stretch, this.rows);
    this.drawKey();
    this.release.hidden = !this.followed;
    this.timeSlider.input.value = this.time;
    this.timeSlider.output.value = formatTime(this.time, this.clock);
    this.placeSlider.input.value = this.place;
    this.placeSlider.output.value = `km ${(this.place / 1000).toFixed(2)}`;
  }
}

export function showReplay(place, widget, colours) {
  return new Replay(place, widget, colours);
}
