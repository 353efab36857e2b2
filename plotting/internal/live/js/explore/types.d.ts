// What package explore and explore.go send.

export type Settings = Record<string, string>;
/** Settings to change. An undefined value removes one. */
export type Patch = Record<string, string | undefined>;
/** A gesture is one of a stream of changes, as in a drag. */
export type Change = (patch: Patch, gesture?: boolean) => void;

export interface Config {
  solverMeta: string;
  playgroundMeta: string;
  jupyter: string;
  cache: string;
  css: string;
}

export interface Spec {
  title: string;
  note: string;
  request: Request;
  reply: Reply;
  /** The constants that a figure offers. The playground has a menu, and offers all. */
  sliders: Constant[];
  menu?: Menu;
}

export interface Menu {
  functions: { name: string; settings: Settings }[];
  methods: { name: string; key: string }[];
  searches: { name: string; key: string }[];
  defaultMethods: string;
}

export interface Request {
  settings: Settings;
  ground?: boolean;
  search?: boolean;
  convergence?: boolean;
}

export interface Fault {
  key: string;
  message: string;
  column?: number;
}

export interface Reply {
  fault?: Fault;
  variables: string[];
  start: number[];
  view: number[];
  constants: Constant[];
  steps: number;
  follow: string;
  runs: Result[];
  cell?: string;
  ground?: Panel;
  plane: Panel;
  search?: Panel;
  convergence?: Panel;
}

export interface Constant {
  key: string;
  label: string;
  value: number;
  min: number;
  max: number;
  log?: boolean;
  whole?: boolean;
}

export interface Result {
  key: string;
  name: string;
  color: string;
  converged: boolean;
  answer: string;
  cost: string;
  status: string;
  verdicts: Verdict[];
}

export interface Verdict {
  check: string;
  name: string;
  claim: string;
  outcome: string;
  finding?: string;
  evidence: string;
}

export interface Panel {
  title: string;
  note: string;
  equal: boolean;
  x: Axis;
  y: Axis;
  layers: Layer[];
  legend: Layer[];
}

export interface Axis {
  caption: string;
  min: number;
  max: number;
  ticks: number[];
  labels: string[];
}

export interface Layer {
  kind: "line" | "points" | "area" | "arrow" | "text";
  name?: string;
  text?: string;
  side?: number[];
  color: string;
  width?: number;
  dash?: number[];
  marker?: string;
  size?: number;
  fill?: number;
  fade?: number;
  back?: boolean;
  xy?: (number | null)[];
}

/** A plotting area in pixels, and the window that it shows. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
  view: number[];
}

export type Ask = (request: Request) => Promise<Reply>;

declare global {
  interface Window {
    /** What the solver's file defines: the worker's script, and gzipped WebAssembly in base 64. */
    optlabSolverFile?: { worker: string; wasm: string };
    optlabSolver?: Promise<Ask | undefined>;
  }
}
