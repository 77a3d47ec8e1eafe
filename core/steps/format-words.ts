import { busCodes } from '../vocabulary/bus-codes.js';
import { colorimetry } from '../vocabulary/colorimetry.js';
import { canonicalFourcc } from '../vocabulary/fourcc.js';
import type { Spelling } from '../vocabulary/names.js';
import { own } from '../model/primitives.js';
import { didYouMean } from '../text/near-names.js';
import { shorten } from '../text/shorten.js';
import { words } from '../diff/values.js';
import type { StepOf } from './step.js';

export type FormatChange = StepOf<'padFormat'>['format'] & StepOf<'videoFormat'>['format'];

const SPELLINGS: Record<string, Pick<Spelling, 'names' | 'canonical'>> = {
  ...colorimetry,
  code: busCodes,
  pixelFormat: { names: [], canonical: canonicalFourcc },
};

/** The model's spelling of a format property's value. What has no such spelling stays as it is. */
export const canonicalWord = (property: string, word: string): string =>
  own(SPELLINGS, property)?.canonical(word) ?? word;

/** Why `word` is no value of a format property, or null. */
export function wordFault(property: string, word: string): string | null {
  const spelling = own(SPELLINGS, property);
  if (!spelling || spelling.canonical(word) !== null) return null;
  const hint =
    property === 'pixelFormat' ? ' It has four characters, as in "YUYV".' : didYouMean(word, spelling.names);
  return `"${shorten(word, 64)}" is not a known ${words(property)}.${hint}`;
}

/** The properties that a change names. */
export const statedProperties = (format: FormatChange): [string, string | number][] =>
  Object.entries(format).flatMap(([property, value]) => (value == null ? [] : [[property, value]]));
