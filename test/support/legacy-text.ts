import { assemblyOf } from './exports.ts';

/** 部品表 in Shift JIS, one character per byte. Its last byte is a backslash. */
export const SHIFT_JIS = '\x95\x94\x95\x69\x95\x5c';
export const JAPANESE = Buffer.from(assemblyOf([{ title: SHIFT_JIS }]), 'latin1');
export const AS_JAPANESE = '*.stp encoding=shift_jis\n';
