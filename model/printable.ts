/** Text from a file or a name must not be able to drive a terminal, or to reorder what it shows. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, '0');
}

/** One line, with escapes in place of such characters. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (each) => (each <= '\xff' ? `\\x${hex(each, 2)}` : `\\u${hex(each, 4)}`));
}

/** The same JSON value. `JSON.stringify` escapes only the characters below the space. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (each) => (each < ' ' ? each : `\\u${hex(each, 4)}`));
}
