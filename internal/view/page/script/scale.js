/** A Scale places an axis's values on a stretch of pixels. A coordinate is a value, or on a log axis its logarithm. */
class Scale {
  /**
   * @param {Axis} axis
   * @param {Interval} range In coordinates.
   * @param {Interval} pixels Where the two ends of the range are.
   */
  constructor(axis, range, pixels) {
    this.axis = axis;
    this.range = range;
    this.pixels = pixels;
  }

  /**
   * A place far outside the plot is brought nearer, so that a line towards it can be drawn.
   * @param {number} coordinate
   */
  place(coordinate) {
    const share = (coordinate - this.range[0]) / (this.range[1] - this.range[0]);
    return this.pixels[0] + Math.min(Math.max(share, -100), 100) * (this.pixels[1] - this.pixels[0]);
  }

  /** @param {number} value */
  pixel(value) {
    return this.place(coordinateOf(this.axis, value));
  }

  /** @param {number} pixel */
  coordinateAt(pixel) {
    const share = (pixel - this.pixels[0]) / (this.pixels[1] - this.pixels[0]);
    return this.range[0] + share * (this.range[1] - this.range[0]);
  }

  /** @param {number} pixel */
  contains(pixel) {
    return Math.min(...this.pixels) - 0.5 <= pixel && pixel <= Math.max(...this.pixels) + 0.5;
  }

  /** @param {number} pixel */
  clamp(pixel) {
    return Math.min(Math.max(pixel, Math.min(...this.pixels)), Math.max(...this.pixels));
  }

  /**
   * Returns the values between two pixels, rounded so that a command can give them. It returns null
   * if they are too close to tell apart.
   * @param {number} from
   * @param {number} to
   * @returns {Interval | null}
   */
  between(from, to) {
    const ends = [this.coordinateAt(from), this.coordinateAt(to)].sort((a, b) => a - b);
    const width = ends[1] - ends[0];
    const [low, high] = ends.map((end) => {
      if (this.axis.log) {
        const digits = Math.min(Math.max(2 - Math.floor(Math.log10(width)), 2), 9);
        return Number((10 ** Math.min(Math.max(end, -300), 300)).toPrecision(digits));
      }
      const step = 10 ** Math.floor(Math.log10(width / 100));
      return Number((Math.round(Math.max(end, 0) / step) * step).toPrecision(9));
    });
    return low < high ? [low, high] : null;
  }

  /**
   * @param {number} spacing The least pixels between two ticks.
   * @returns {{pixel: number, label: string}[]}
   */
  ticks(spacing) {
    const [low, high] = this.range;
    const most = Math.max(2, Math.abs(this.pixels[1] - this.pixels[0]) / spacing);
    let values;
    if (!this.axis.log) {
      values = multiples(low, high, Math.max(roundStep((high - low) / most), this.axis.whole ? 1 : 0));
    } else if (high - low >= 2) {
      values = multiples(low, high, Math.max(roundStep((high - low) / most), 1)).map((decade) => Number(`1e${decade}`));
    } else if (high - low >= 1) {
      values = multiples(low - 1, high, 1).flatMap((decade) => [1, 3].map((digit) => Number(`${digit}e${decade}`)));
    } else {
      values = multiples(10 ** low, 10 ** high, roundStep((10 ** high - 10 ** low) / Math.min(most, 4)));
    }
    if (this.axis.floorIsZero) values = [0, ...values.filter((value) => value > 9 * this.axis.floor)];
    const place = (/** @type {number} */ value) => (this.axis.log && value > 0 ? this.place(Math.log10(value)) : this.pixel(value));
    return values.map((value) => ({ pixel: place(value), label: tickText(value) })).filter((tick) => this.contains(tick.pixel));
  }
}

/**
 * On a log axis a value below the floor is at the floor, and with no floor 0 has no place.
 * @param {Axis} axis
 * @param {number} value
 */
function coordinateOf(axis, value) {
  if (!axis.log) return value;
  const raised = Math.max(value, axis.floor);
  return raised > 0 ? Math.log10(raised) : NaN;
}

/**
 * Returns the least of 1, 2 or 5 times a power of ten that is at least so large.
 * @param {number} least
 */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => Number(((first + k) * step).toPrecision(12)));
}

/** @param {number} value */
function tickText(value) {
  const plain = value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e5);
  return plain ? String(value) : value.toExponential().replace("+", "");
}

/**
 * Writes a count whole, and any other value to four digits.
 * @param {Axis} axis
 * @param {number} value
 */
function valueText(axis, value) {
  if (!Number.isFinite(value)) return "∞";
  if (axis.log && axis.floor > 0 && value <= axis.floor && !axis.floorIsZero) return `≤ ${tickText(Number(axis.floor.toPrecision(3)))}`;
  if (axis.whole && Number.isInteger(value)) return value.toLocaleString("en");
  return tickText(Number(value.toPrecision(4)));
}
