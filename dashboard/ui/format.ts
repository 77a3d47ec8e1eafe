import type { StepLineFragment } from '../generated/graphql.js';

const ACRONYMS = /\b(edid|dv|io|isp|v4l2?|vbi|lut)\b/g;

/** NO_EDID gives "No EDID". */
export function words(constant: string): string {
  const text = constant
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace(ACRONYMS, (word) => word.toUpperCase());
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const number = (value: number, digits = 0): string =>
  value.toLocaleString('en', { maximumFractionDigits: digits });

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${number(count)} ${count === 1 ? one : many}`;

export const valueText = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

export const adjustmentText = ({ subject, requested, applied }: StepLineFragment['adjustments'][0]): string =>
  `The driver took ${valueText(applied)} for ${subject}, not ${valueText(requested)}.`;

/** In the browser's time zone, as a `datetime-local` field writes it. */
export function localTime(instant: string | number): string {
  const date = new Date(instant);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

export const timeText = (instant: string | number): string => localTime(instant).replace('T', ' ');

export function duration(ms: number): string {
  const [seconds, minutes, hours] = [ms / 1000, ms / 60_000, ms / 3_600_000];
  if (seconds < 90) return `${number(seconds, seconds < 10 ? 1 : 0)} s`;
  if (minutes < 90) return `${number(minutes)} min`;
  return hours < 48 ? `${number(hours, 1)} h` : `${number(hours / 24, 1)} days`;
}
