// The vehicles of a replay, as report/widgets.py packs them.

function summed(steps) {
  let sum = 0;
  return Float64Array.from(steps, (step) => (sum += step));
}

export class Recording {
  constructor({ decimetres, speeds, tracks, ...rest }) {
    Object.assign(this, rest);
    this.places = summed(summed(decimetres));
    this.speeds = summed(speeds);
    this.tracks = summed(tracks);
    this.topSpeed = this.speeds.reduce((top, speed) => Math.max(top, speed), 1);
  }

  /** Between two frames a vehicle moves evenly, along the road and across it. */
  vehiclesAt(time) {
    const frame = (time - this.span[0]) / this.every;
    const { ids, classes, frames, starts } = this.runs;
    const vehicles = [];
    for (let run = 0; run < ids.length; run++) {
      const sample = starts[run] + frame - frames[run];
      if (sample < starts[run] - 1e-6 || sample > starts[run + 1] - 1 + 1e-6) continue;
      const before = Math.max(Math.floor(sample), starts[run]);
      const after = Math.min(before + 1, starts[run + 1] - 1);
      const between = (values) =>
        values[before] + (sample - before) * (values[after] - values[before]);
      vehicles.push({
        id: ids[run],
        kind: classes[run],
        place: between(this.places) / 10,
        speed: between(this.speeds),
        track: between(this.tracks),
      });
    }
    return vehicles;
  }

  /** Each place where vehicles wait off the carriageway, with their number. */
  queuesAt(time) {
    return this.queues
      .map(({ at, times, vehicles }) => [at, vehicles[times.findLastIndex((each) => each <= time)]])
      .filter(([, waiting]) => waiting > 0);
  }
}
