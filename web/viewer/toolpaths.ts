import {
  Box3,
  BufferGeometry,
  Color,
  CylinderGeometry,
  Float32BufferAttribute,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  Vector3,
} from 'three';
import type { Run, RunStep } from '../../server/api.ts';

const [CUTTING, RAPID] = [new Color('#22b55a'), new Color('#f5a70a')];
const CHORD_RADIANS = Math.PI / 24;
const MOST_CHORDS = 2000;
/** The tool is drawn this many diameters long. */
const TOOL_LENGTH = 3;

interface ToolPosition {
  /** How many lines are done. */
  lines: number;
  step: number;
  tip: Vector3;
}

function pointsOf(from: Vector3, move: RunStep['moves'][number]): Vector3[] {
  const to = new Vector3(...move.to);
  if (move.kind !== 'arc') return [to];
  const [centre, axis] = [new Vector3(...move.centre), new Vector3(...move.axis)];
  const [length, rise] = [
    Math.min(Math.ceil(move.sweep / CHORD_RADIANS), MOST_CHORDS),
    to.clone().sub(from).dot(axis),
  ];
  return Array.from({ length }, (_, at) =>
    from
      .clone()
      .sub(centre)
      .applyAxisAngle(axis, (move.sweep * (at + 1)) / length)
      .add(centre)
      .addScaledVector(axis, (rise * (at + 1)) / length),
  );
}

/** A run's moves and its tool, in the workpiece's coordinates. */
export class Toolpaths extends Group {
  readonly box = new Box3();
  readonly boxes = [this.box];
  /** There is one entry for each line. `reached` is the length of the run up to that line's end. */
  readonly #lines: { from: Vector3; to: Vector3; step: number; reached: number }[] = [];
  readonly #done = new BufferGeometry();
  readonly #tool = new Mesh(
    new CylinderGeometry(0.5, 0.5, TOOL_LENGTH).rotateX(Math.PI / 2).translate(0, 0, TOOL_LENGTH / 2),
    new MeshLambertMaterial({ color: '#4d6bff' }),
  );

  /** The diameter of each step's tool. */
  readonly #diameters: number[];

  constructor(steps: RunStep[], tools: Run['tools']) {
    super();
    const [positions, colours] = [[] as number[], [] as number[]];
    let [last, reached] = [undefined as Vector3 | undefined, 0];
    for (const [step, { moves, workpiece }] of steps.entries()) {
      const back = new Matrix4().fromArray(workpiece).invert();
      for (const move of moves)
        for (const point of pointsOf(last ?? new Vector3(), move)) {
          const [from, to] = [last ?? point, point].map((each) => each.clone().applyMatrix4(back)) as [
            Vector3,
            Vector3,
          ];
          const colour = move.kind === 'rapid' ? RAPID : CUTTING;
          reached += from.distanceTo(to);
          this.#lines.push({ from, to, step, reached });
          this.box.expandByPoint(to);
          positions.push(...from, ...to);
          colours.push(...colour, ...colour);
          last = point;
        }
    }
    const unknown = this.box.getSize(new Vector3()).length() / 30;
    this.#diameters = steps.map(({ tool }) => tools.find(({ name }) => name === tool)?.diameter ?? unknown);
    // The camera cuts off what lies far outside the box, so the box must hold the tool too.
    this.box.max.z += TOOL_LENGTH * this.#diameters.reduce((widest, each) => Math.max(widest, each), 0);
    this.#done.setAttribute('position', new Float32BufferAttribute(positions, 3));
    this.#done.setAttribute('color', new Float32BufferAttribute(colours, 3));
    const whole = new BufferGeometry().copy(this.#done);
    this.add(
      new LineSegments(whole, new LineBasicMaterial({ color: 'gray', transparent: true, opacity: 0.25 })),
      new LineSegments(
        this.#done,
        new LineBasicMaterial({ vertexColors: true, depthTest: false, transparent: true }),
      ),
      this.#tool,
    );
  }

  /** Finds where the tool is at a point of the run, given as a share of the run's length. */
  placeAt(share: number): ToolPosition {
    const wanted = share * (this.#lines.at(-1)?.reached ?? 0);
    const at = this.#lines.findIndex(({ reached }) => reached >= wanted);
    const { from, to, step, reached } = this.#lines[at] as {
      from: Vector3;
      to: Vector3;
      step: number;
      reached: number;
    };
    const left = (reached - wanted) / (from.distanceTo(to) || 1);
    return { lines: left === 0 ? at + 1 : at, step, tip: to.clone().lerp(from, left) };
  }

  show({ lines, step, tip }: ToolPosition): void {
    this.#done.setDrawRange(0, 2 * lines);
    this.#tool.position.copy(tip);
    this.#tool.scale.setScalar(this.#diameters[step] as number);
  }
}
