import { execFile } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';

/** What OpenCASCADE makes of a STEP file. */
export async function measure(path) {
  const script = `pload MODELING XDE OCAF; ReadStep D {${basename(path)}}; XGetOneShape s D; puts [nbshapes s -t]; puts [vprops s -full]; puts "colours [XGetAllColors D]"`;
  const { stdout } = await promisify(execFile)('occt-draw', ['-b', '-c', script], { cwd: dirname(path) });
  const number = (pattern) => Number(pattern.exec(stdout)?.[1]);
  return {
    solids: number(/ SOLID\s*: (\d+)/),
    volume: number(/Mass :\s*(\S+)/),
    centroid: [/X =\s*(\S+)/, /Y =\s*(\S+)/, /Z =\s*(\S+)/].map(number),
    colours: /^colours (.*)$/m.exec(stdout)?.[1].split(' ').filter(Boolean).sort(),
  };
}
