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

/** Each placed solid of a STEP file as OpenCASCADE has it, or nothing if it cannot read the file. */
export async function placedSolids(path) {
  const script = `pload MODELING XDE OCAF; ReadStep D {${basename(path)}}; XGetOneShape s D; compound s all
puts "READ [nbshapes all -t]"
foreach solid [explode all so] { puts "BOX [bounding $solid -optimal -noTriangulation]"; puts [vprops $solid -full] }`;
  const { stdout } = await promisify(execFile)('occt-draw', ['-b', '-c', script], {
    cwd: dirname(path),
    maxBuffer: 2 ** 28,
  }).catch(() => ({ stdout: '' }));
  if (!/^READ /m.test(stdout)) return undefined;
  return {
    count: Number(/ SOLID\s*: (\d+)/.exec(stdout)[1]),
    solids: [...stdout.matchAll(/^BOX (.*)$[\s\S]*?Mass :\s*(\S+)/gm)].map(([, box, volume]) => ({
      box: box.trim().split(' ').map(Number),
      volume: Number(volume),
    })),
  };
}

const DRAW_WORDS = `
proc answer {args} { puts "ANSWER $args" }
proc gap {a b} { uplevel #0 "distmini least $a $b; dval least_val" }
proc mass {command shape} { regexp {Mass :\\s*(\\S+)} [uplevel #0 "$command $shape 1e-9"] -> value; return $value }
proc nearest {kind point} {
  uplevel #0 "vertex spot $point; copy s all$kind"
  set least 1e99
  foreach each [uplevel #0 "explode all$kind $kind"] {
    if {[set distance [gap spot $each]] < $least} { set least $distance; set found $each }
  }
  return $found
}`;

/** Runs a script of OpenCASCADE's Draw on a STEP file, whose shape is `s`, and gives the numbers that it passes to `answer`. */
export async function askDraw(path, script) {
  const whole = `pload MODELING XDE OCAF; ReadStep D {${basename(path)}}; XGetOneShape s D${DRAW_WORDS}\n${script}`;
  const { stdout } = await promisify(execFile)('occt-draw', ['-b', '-c', whole], {
    cwd: dirname(path),
    maxBuffer: 2 ** 28,
  });
  const answers = [...stdout.matchAll(/^ANSWER (.*)$/gm)].flatMap(([, numbers]) =>
    numbers.split(' ').map(Number),
  );
  if (answers.length === 0) throw new Error(`Draw gave no answer: ${stdout.slice(-500)}`);
  return answers;
}
