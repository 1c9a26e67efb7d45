// What the Go files of this package pack into a page, and what the scripts make of it.

interface Switch {
  label: string;
  options: string[];
  start: number;
}

/** There is a view for each way to set the switches, with the last changing fastest. */
interface Switched<View> {
  switches: Switch[];
  views: View[];
}

interface ChartData extends Switched<PackedView | null> {
  styles: Style[];
  columns: string[];
}

interface Style {
  colour: string;
  dashes: number[];
  marker: [number, number][];
  hollow: boolean;
}

interface Axis {
  label: string;
  log: boolean;
  whole: boolean;
  loose: boolean;
  floor: number;
  floorLabel: string;
  floorIsZero: boolean;
}

interface ViewOf<S> {
  name: string;
  title: string;
  x: Axis;
  y: Axis;
  series: S[];
  rules: { y: number; label: string }[];
  spans: { from: number; to: number; label: string }[];
  empty: string;
  flags: string[] | null;
  /** Whether low and high are error bars, and not a band. */
  intervals: boolean;
  categories: string[] | null;
  /** What an infinite value means. */
  beyond: string;
}

type PointList = "points" | "low" | "high" | "marks" | "crosses" | "rings";

interface Named {
  label: string;
  keep: string[] | null;
  runaway: boolean;
}

/** Each list of points is the index of a column of x, and that of a column of y. */
type PackedSeries = Named & { style: number } & Partial<Record<PointList, [number, number]>>;
type PackedView = ViewOf<PackedSeries>;
type Series = Named & { style: Style } & Record<PointList, Point[]>;
type View = ViewOf<Series>;

interface Point {
  x: number;
  y: number;
}

type Interval = [low: number, high: number];

/** The ranges that the reader has chosen, in the axes' own units. */
interface Zoom {
  x: Interval | null;
  y: Interval | null;
}

/** A number is in an array of its own, and anything else is text. */
type Cell = string | [string];
