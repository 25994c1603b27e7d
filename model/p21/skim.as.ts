/**
 * The skimmer's loop over bytes, in AssemblyScript. The build compiles it to `skim.wasm`; `skim.ts` calls
 * it. Positions are addresses in this module's memory. The text ends in a zero byte, which no rule
 * admits, so no loop tests for the end.
 */

// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript has 64-bit integers

/** Gives the number of the type whose name lies between two addresses. */
declare function typeNumber(start: usize, end: usize): i32;

const DECLINED: usize = 0;
const LONGEST_NUMBER: usize = 15;
const MAX_STRING_BYTES: usize = 32_769;

const BATCH_ROWS: i32 = 4096;
const DEFINED_SLOTS: usize = 1 << 15;
const TYPE_SLOTS: usize = 1 << 10;
const TYPE_SLOT_BYTES: usize = 256;
const LONGEST_TYPE_NAME: usize = 4096;

/** A row per instance found, as `index-rows.ts` lays them out. */
export const ROWS: usize = 1024;
/** Keys defined lately, by their low bits. It spares the caller most look-ups of uses. */
const DEFINED: usize = ROWS + BATCH_ROWS * 24;
/** Per slot, the length of a cached type name (zero if there is none) and that type's number. */
const TYPE_HEADS: usize = DEFINED + DEFINED_SLOTS * 8;
const TYPE_NAMES: usize = TYPE_HEADS + TYPE_SLOTS * 8;
/** Where the parts of a complex instance's type name are joined. */
const JOINED_NAME: usize = TYPE_NAMES + TYPE_SLOTS * TYPE_SLOT_BYTES;
export const TEXT: usize = JOINED_NAME + LONGEST_TYPE_NAME;

let rowCount: i32 = 0;
/** Add it to an address to get the offset in the file. */
let origin: i64 = 0;
/** Uses are pairs of doubles: a key and an offset. */
let usesEnd: usize = 0;
let deepest: u32 = 0;
/** Results beside a position: of `instanceName`, and of the functions that read a record. */
let key: u64 = 0;
let typeStart: usize = 0;
let typeEnd: usize = 0;

/** Forgets the previous file. */
export function begin(nesting: u32): void {
  deepest = min(nesting, 28);
  memory.fill(DEFINED, 0, TYPE_NAMES - DEFINED);
}

/** Reads a batch of instances, and gives the address of the first thing that it did not take. */
export function skim(from: usize, uses: usize, offsetOfZero: f64): usize {
  origin = <i64>offsetOfZero;
  rowCount = 0;
  usesEnd = uses;
  let at = spaces(from);
  while (rowCount < BATCH_ROWS) {
    const noted = usesEnd;
    const end = instance(at);
    if (end === DECLINED) {
      usesEnd = noted;
      break;
    }
    at = spaces(end);
  }
  const found = usesEnd;
  usesEnd = uses;
  for (let use = uses; use < found; use += 16) noteUse(<i64>load<f64>(use), <i64>load<f64>(use, 8));
  return at;
}

export function rowsFound(): i32 {
  return rowCount;
}

export function endOfUses(): usize {
  return usesEnd;
}

function definedSlot(name: u64): usize {
  return DEFINED + ((<usize>name & (DEFINED_SLOTS - 1)) << 3);
}

function noteUse(name: u64, offset: i64): void {
  if (load<u64>(definedSlot(name)) === name) return;
  store<f64>(usesEnd, <f64>(<i64>name));
  store<f64>(usesEnd, <f64>offset, 8);
  usesEnd += 16;
}

function byteAt(at: usize): u32 {
  return load<u8>(at);
}

function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

function isCapital(byte: u32): bool {
  return byte - 0x41 < 26 || byte === 0x5f;
}

function isHex(byte: u32): bool {
  return isDigit(byte) || byte - 0x41 < 6;
}

function isSpace(byte: u32): bool {
  return byte <= 0x20 && ((<u64>0x100002600 >> byte) & 1) === 1;
}

function spaces(from: usize): usize {
  let at = from;
  while (isSpace(byteAt(at))) at++;
  return at;
}

function inRange(bytes: v128, first: i8, count: i8): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
}

/** How many of the first lanes are set. */
function leadingLanes(lanes: v128): usize {
  return ctz(~i8x16.bitmask(lanes));
}

function digits(from: usize): usize {
  let at = from;
  while (true) {
    const run = leadingLanes(inRange(v128.load(at), 0x30, 10));
    if (run < 16) return at + run;
    at += 16;
  }
}

function word(from: usize): usize {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const letters = v128.or(inRange(bytes, 0x41, 26), i8x16.eq(bytes, i8x16.splat(0x5f)));
    const run = leadingLanes(v128.or(letters, inRange(bytes, 0x30, 10)));
    if (run < 16) return at + run;
    at += 16;
  }
}

/** Passes what is printable, but neither a quote nor a backslash. */
function plainText(from: usize): usize {
  let at = from;
  while (true) {
    const bytes = v128.load(at);
    const special = v128.or(i8x16.eq(bytes, i8x16.splat(0x27)), i8x16.eq(bytes, i8x16.splat(0x5c)));
    const run = leadingLanes(v128.andnot(inRange(bytes, 0x20, 95), special));
    if (run < 16) return at + run;
    at += 16;
  }
}

/** Reads the number of an instance's name, starting at its first digit. */
function instanceName(from: usize): usize {
  const end = digits(from);
  const length = end - from;
  if (length - 1 >= LONGEST_NUMBER) return DECLINED;
  let value: u64 = 0;
  if (length <= 8) {
    // This converts eight digits at once, by combining pairs, then fours, then both halves.
    value = (load<u64>(from) << (64 - ((<u64>length) << 3))) & 0x0f0f0f0f0f0f0f0f;
    value = ((value * 2561) >> 8) & 0x00ff00ff00ff00ff;
    value = ((value * 6553601) >> 16) & 0x0000ffff0000ffff;
    value = (value * 42949672960001) >> 32;
  } else {
    for (let at = from; at < end; at++) value = value * 10 + (byteAt(at) - 0x30);
  }
  key = value;
  return value === 0 ? DECLINED : end;
}

function unsignedNumber(from: usize): usize {
  let at = digits(from);
  if (at === from) return DECLINED;
  if (byteAt(at) !== 0x2e) return at;
  at = digits(at + 1);
  if (byteAt(at) !== 0x45) return at;
  const sign = byteAt(++at);
  if (sign === 0x2b || sign === 0x2d) at++;
  return isDigit(byteAt(at)) ? digits(at) : DECLINED;
}

/** From the byte after a backslash. Takes the common directives only, and no surrogates. */
function directive(from: usize): usize {
  if (byteAt(from) === 0x5c) return from + 1;
  const opening = load<u16>(from);
  // These are the directives \S\ and \X\.
  if (opening === 0x5c53) return plainText(from + 2) > from + 2 ? from + 3 : DECLINED;
  if (opening === 0x5c58) return isHex(byteAt(from + 2)) && isHex(byteAt(from + 3)) ? from + 4 : DECLINED;
  // The only other directive that is skimmed is \X2\.
  if (opening !== 0x3258 || byteAt(from + 2) !== 0x5c) return DECLINED;
  let at = from + 3;
  while (byteAt(at) !== 0x44 && isHex(byteAt(at)) && isHex(byteAt(at + 1))) {
    if (!isHex(byteAt(at + 2)) || !isHex(byteAt(at + 3))) return DECLINED;
    at += 4;
  }
  // It must end with \X0\.
  return load<u32>(at) === 0x5c30585c ? at + 4 : DECLINED;
}

/** Passes a string, starting at its opening quote. */
function quoted(from: usize): usize {
  let at = from + 1;
  while (at !== DECLINED) {
    at = plainText(at);
    const byte = byteAt(at++);
    if (byte === 0x27) {
      if (byteAt(at) !== 0x27) return at - from > MAX_STRING_BYTES ? DECLINED : at;
      at++;
    } else if (byte === 0x5c) at = directive(at);
    else if (byte !== 0x0a && byte !== 0x0d) break;
  }
  return DECLINED;
}

/** Passes any parameter that is neither a list nor typed. */
function scalar(at: usize, byte: u32): usize {
  if (byte === 0x23) {
    const end = instanceName(at + 1);
    noteUse(key, origin + at);
    return end;
  }
  if (isDigit(byte) || byte === 0x2d || byte === 0x2b) return unsignedNumber(at + <usize>(byte < 0x30));
  if (byte === 0x27) return quoted(at);
  if (byte === 0x24 || byte === 0x2a) return at + 1;
  if (byte !== 0x2e || !isCapital(byteAt(at + 1))) return DECLINED;
  const end = word(at + 1);
  return byteAt(end) === 0x2e ? end + 1 : DECLINED;
}

/** Passes a list of parameters, starting at its opening parenthesis. */
function parameters(from: usize): usize {
  // A stack of one bit per open parenthesis, set for a typed parameter, above a 1 that marks its bottom.
  let levels: u32 = 1;
  let at = from;
  while (true) {
    at = spaces(at);
    const byte = byteAt(at);
    if (byte === 0x28 || isCapital(byte)) {
      const typed = byte !== 0x28;
      if (typed) at = spaces(word(at));
      if (byteAt(at) !== 0x28 || levels >> deepest !== 0) return DECLINED;
      levels = (levels << 1) | <u32>typed;
      at = spaces(at + 1);
      if (typed || byteAt(at) !== 0x29) continue;
    } else {
      at = scalar(at, byte);
      if (at === DECLINED) return DECLINED;
      at = spaces(at);
    }
    while (byteAt(at) === 0x29) {
      levels >>= 1;
      at = spaces(at + 1);
      if (levels === 1) return at;
    }
    if (byteAt(at++) !== 0x2c || (levels & 1) === 1) return DECLINED;
  }
}

function simpleRecord(from: usize): usize {
  if (!isCapital(byteAt(from))) return DECLINED;
  typeStart = from;
  typeEnd = word(from);
  const at = spaces(typeEnd);
  return byteAt(at) === 0x28 ? parameters(at) : DECLINED;
}

function complexRecord(from: usize): usize {
  let joined = JOINED_NAME;
  let at = spaces(from + 1);
  do {
    at = simpleRecord(at);
    const length = typeEnd - typeStart;
    if (at === DECLINED || joined + length >= TEXT) return DECLINED;
    memory.copy(joined, typeStart, length);
    joined += length;
    store<u8>(joined++, 0x2b);
  } while (byteAt(at) !== 0x29);
  typeStart = JOINED_NAME;
  typeEnd = joined - 1;
  return spaces(at + 1);
}

function sameBytes(first: usize, second: usize, length: usize): bool {
  for (let at: usize = 0; at < length; at += 16) {
    const run = leadingLanes(i8x16.eq(v128.load(first + at), v128.load(second + at)));
    if (run < 16) return at + run >= length;
  }
  return true;
}

/** The type of the record read last. A name may lie in one of four slots; a miss asks the caller. */
function recordType(): i32 {
  const length = typeEnd - typeStart;
  if (length > TYPE_SLOT_BYTES) return typeNumber(typeStart, typeEnd);
  const letters = (byteAt(typeEnd - 1) * 37 + byteAt(typeStart + (length >> 1))) * 37;
  let slot = <usize>((letters + byteAt(typeStart + (length >> 2))) * 37) + length;
  for (let tried = 0; tried < 4; tried++) {
    slot = (slot + 1) & (TYPE_SLOTS - 1);
    const cached = <usize>load<u32>(TYPE_HEADS + slot * 8);
    if (cached === 0) break;
    if (cached === length && sameBytes(typeStart, TYPE_NAMES + slot * TYPE_SLOT_BYTES, length))
      return load<i32>(TYPE_HEADS + slot * 8, 4);
  }
  const type = typeNumber(typeStart, typeEnd);
  store<u32>(TYPE_HEADS + slot * 8, length);
  store<i32>(TYPE_HEADS + slot * 8, type, 4);
  memory.copy(TYPE_NAMES + slot * TYPE_SLOT_BYTES, typeStart, length);
  return type;
}

function instance(start: usize): usize {
  if (byteAt(start) !== 0x23) return DECLINED;
  let at = instanceName(start + 1);
  if (at === DECLINED) return DECLINED;
  const name = key;
  at = spaces(at);
  if (byteAt(at) !== 0x3d) return DECLINED;
  at = spaces(at + 1);
  at = byteAt(at) === 0x28 ? complexRecord(at) : simpleRecord(at);
  if (at === DECLINED || byteAt(at++) !== 0x3b) return DECLINED;

  const row = ROWS + rowCount++ * 24;
  store<f64>(row, <f64>(<i64>name));
  store<u32>(row, <u32>(origin + start), 8);
  store<u32>(row, at - start, 12);
  store<i32>(row, (recordType() << 8) | <i32>((origin + start) >> 32), 16);
  store<u64>(definedSlot(name), name);
  return at;
}
