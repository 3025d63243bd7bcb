import type { Progress } from "../local/session.ts";
import { formatCount, formatPercent, toAscii } from "../report/format.ts";
import { duration } from "./terminal.ts";

const BAR = 20;
/** In seconds. Plain lines come ever more rarely, so that the log of a long run stays short. */
const [REDRAW, FIRST_LINE, RAREST_LINE] = [0.1, 2, 300];

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Puts progress into words, with the time that is left. Times are in seconds. */
export class ProgressText {
  /** Where the sampling stood when it began here, which for a resumed run is not at 0. */
  private start: { time: number; fraction: number } | undefined;

  elapsed(now: number): number {
    return now - (this.start?.time ?? now);
  }

  describe(
    { phase, fraction, precision, paths, points, waitingFor }: Progress,
    now: number,
    lead: string,
  ): string {
    if (phase !== "sampling") return phase === "set-up" ? "Setting up..." : "Writing results...";
    this.start ??= { time: now, fraction };
    const [gained, elapsed] = [fraction - this.start.fraction, this.elapsed(now)];
    const facts = [
      points ? `${points.done}/${points.total} points` : paths > 0 && `${formatCount(paths)} samples`,
      precision !== null && `precision ${formatPercent(precision, 2)}`,
      gained > 0 && elapsed >= 1 && fraction < 1 && `${duration((elapsed * (1 - fraction)) / gained)} left`,
      waitingFor && `waiting for ${waitingFor}`,
    ];
    const share = `${Math.floor(100 * fraction)}%`.padStart(4);
    return toAscii(`${lead} ${share}  ${facts.filter(Boolean).join(", ")}`).trimEnd();
  }
}

/** Shows progress: as a bar on a terminal, and else as a plain line now and then. */
export class ProgressDisplay {
  private readonly screen: Screen;
  private readonly clock: () => number;
  private readonly isLive: boolean;
  private readonly text = new ProgressText();
  private phase: Progress["phase"] | undefined;
  private next = 0;
  private drawn = false;

  constructor(screen: Screen = process.stderr, clock = () => performance.now() / 1000) {
    this.screen = screen;
    this.clock = clock;
    this.isLive = screen.isTTY === true && process.env.TERM !== "dumb";
  }

  show(progress: Progress): void {
    const now = this.clock();
    if (progress.phase === this.phase && now < this.next) return;
    this.phase = progress.phase;
    const filled = Math.round(BAR * progress.fraction);
    const lead = this.isLive ? `[${"#".repeat(filled)}${"-".repeat(BAR - filled)}]` : "Sampling";
    const line = this.text.describe(progress, now, lead);
    const elapsed = this.text.elapsed(now);
    this.next = now + (this.isLive ? REDRAW : Math.min(RAREST_LINE, Math.max(FIRST_LINE, elapsed / 4)));
    this.drawn = this.isLive;
    this.screen.write(
      this.isLive ? `\r${line.slice(0, (this.screen.columns || 80) - 1)}\x1b[K` : `${line}\n`,
    );
  }

  /** Makes room for other text. */
  clear(): void {
    if (!this.drawn) return;
    this.screen.write("\r\x1b[K");
    this.drawn = false;
    this.next = 0;
  }
}
