const BIG_ENDIAN = 0x8000_0000;
const FOURCC = /^([ -~]{1,4}?)(-BE)?$/;

/** As v4l2-ctl spells it: "YUYV", "Y16 -BE". One that is not four printable characters gives "0x…". */
export function fourccToText(fourcc: number): string {
  const characters = String.fromCharCode(
    fourcc & 0xff,
    (fourcc >>> 8) & 0xff,
    (fourcc >>> 16) & 0xff,
    (fourcc >>> 24) & 0x7f,
  );
  if (!/^[ -~]{4}$/.test(characters)) return `0x${(fourcc >>> 0).toString(16).padStart(8, '0')}`;
  return fourcc & BIG_ENDIAN ? `${characters}-BE` : characters;
}

/** Also takes a code without its trailing spaces: "Y16", "Y16-BE". */
export function fourccFromText(text: string): number | null {
  if (/^0x[0-9a-f]{8}$/i.test(text)) return Number(text);
  const [, characters, bigEndian] = FOURCC.exec(text) ?? [];
  if (characters === undefined) return null;
  const fourcc = [...characters.padEnd(4)].reduce(
    (sum, character, place) => sum + character.charCodeAt(0) * 256 ** place,
    0,
  );
  return bigEndian ? fourcc + BIG_ENDIAN : fourcc;
}

/** The model's spelling of what a user typed. */
export function canonicalFourcc(text: string): string | null {
  const fourcc = fourccFromText(text);
  return fourcc === null ? null : fourccToText(fourcc);
}
