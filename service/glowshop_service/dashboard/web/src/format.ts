// The interface is in English, so numbers and dates are too, whatever the browser's language.
export const LOCALE = "en-GB";

const fine = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 2 });
const whole = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 0 });

export const formatNumber = (value: number) =>
  (Math.abs(value) < 1000 ? fine : whole).format(value).replace(/^-0$/, "0");

/** Rounds down, so that 100% means all. */
export const formatShare = (share: number) => `${Math.floor(share * 100 + 1e-9)}%`;

export const formatCount = (count: number, noun: string) =>
  `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${formatNumber(Number(seconds.toFixed(seconds < 10 ? 1 : 0)))} s`;
  const rest = Math.floor(seconds % 60);
  return `${Math.floor(seconds / 60)} min${rest ? ` ${rest} s` : ""}`;
}

/** On the viewer's own clock: for events on the server, not for times in a plan. */
export const formatMoment = new Intl.DateTimeFormat(LOCALE, {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
}).format;
