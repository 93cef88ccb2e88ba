import type { Steps } from "../../spec/timeline.js";
import { h, iconButton } from "./dom.js";

export interface TimeState {
  step: number;
  /** Whether earlier steps stay on the map. */
  cumulative: boolean;
}

const PLAY = "M5 3v10l8-5z";
const PAUSE = "M5.5 3v10M10.5 3v10";
const PLAYBACK_MS = 10_000;

/** The first and last steps on show. At its end, a cumulative slider shows every row. */
export function stepRange({ step, cumulative }: TimeState, steps: Steps): [number, number] {
  return cumulative ? [0, step >= steps.labels.length - 1 ? step + 1 : step] : [step, step];
}

export class TimeSlider {
  readonly element: HTMLElement;
  private readonly button = iconButton("Play", PLAY, () => this.setPlaying(this.timer === undefined));
  private readonly input = h("input", "");
  private readonly readout = h("output", "");
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly steps: Steps,
    private readonly state: TimeState,
    private readonly changed: () => void,
  ) {
    Object.assign(this.input, { type: "range", max: String(steps.labels.length - 1), ariaLabel: steps.title });
    this.input.oninput = (): void => this.moveTo(this.input.valueAsNumber);
    const mode = h("select", "", new Option("up to"), new Option("only"));
    Object.assign(mode, { selectedIndex: state.cumulative ? 0 : 1, ariaLabel: "Rows to show" });
    mode.onchange = (): void => {
      state.cumulative = mode.selectedIndex === 0;
      changed();
    };
    this.element = h("div", "panel time", this.button, this.input, mode, this.readout);
    this.showStep();
  }

  setPlaying(playing: boolean): void {
    const last = this.steps.labels.length - 1;
    clearInterval(this.timer);
    this.timer = undefined;
    this.button.title = this.button.ariaLabel = playing ? "Pause" : "Play";
    this.button.querySelector("path")!.setAttribute("d", playing ? PAUSE : PLAY);
    if (!playing) return;
    if (this.state.step === last) this.moveTo(0);
    const advance = (): void => (this.state.step < last ? this.moveTo(this.state.step + 1) : this.setPlaying(false));
    this.timer = setInterval(advance, Math.min(800, Math.max(50, PLAYBACK_MS / last)));
  }

  private moveTo(step: number): void {
    this.state.step = step;
    this.showStep();
    this.changed();
  }

  private showStep(): void {
    this.input.value = String(this.state.step);
    this.readout.textContent = this.input.ariaValueText = this.steps.labels[this.state.step]!;
  }
}
