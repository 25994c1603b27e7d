/** Fills a stage: boxes at once, and then meshes in batches, the largest on screen first, as far as memory allows. */
import { Box3, type Object3D, Sphere } from 'three';
import type { SceneNode } from '../../server/api.ts';
import type { Batch } from './batch.ts';
import { batchesOf, boxBatch, bytesOf, matrixOf } from './batches.ts';
import type { LoadedMesh, MeshLoader } from './shown.ts';
import type { Stage } from './stage.ts';

export interface Progress {
  /** The meshes that are still to come. */
  awaited: number;
  /** The nodes that have their geometry. */
  drawn: number;
  /** The nodes that stay boxes, because their meshes do not fit into the memory. */
  boxed: number;
  /** What is not drawn, or not wholly, and why. */
  failures: string[];
}

interface Wanted {
  id: string;
  users: number[];
  state: 'waiting' | 'loading' | 'shown' | 'failed';
  /** The size on screen of its largest user. */
  size: number;
  bytes: number;
  file?: Object3D | undefined;
  batches: Batch[];
  drawn: number;
}

/** Drawing a mesh takes time however small it is, so none counts for less than this. */
const LEAST_BYTES = 64 * 2 ** 10;
const REQUESTS_AT_ONCE = 2;
/** Batches start small, so that the first picture comes soon, and double up to the most that the server takes. */
const [FIRST_BATCH, LARGEST_BATCH] = [8, 64];
const MOST_BOXES = 20_000;

export class MeshStream {
  readonly #stage: Stage;
  readonly #load: MeshLoader;
  readonly #budget: number;
  readonly #onProgress: (progress: Progress) => void;
  readonly #stop = new AbortController();
  readonly #wanted = new Map<string, Wanted>();
  readonly #failures = new Set<string>();
  /** By node, its box before its matrix, and the ball around that where it stands. */
  readonly #extents = new Map<number, { box: Box3; ball: Sphere }>();
  #ranked: Wanted[] = [];
  #nodes: SceneNode[] = [];
  #unlisted: ReadonlyMap<number, number> = new Map();
  #boxes: Batch[] = [];
  #requests = 0;
  #batchSize = FIRST_BATCH;

  /** `budget` is the most bytes of meshes to hold. */
  constructor(stage: Stage, load: MeshLoader, budget: number, onProgress: (progress: Progress) => void) {
    this.#stage = stage;
    this.#load = load;
    this.#budget = budget;
    this.#onProgress = onProgress;
    stage.listen('rest', () => this.#rank());
  }

  /** `nodes` starts with the nodes that were given before. */
  show(nodes: SceneNode[], unlisted: ReadonlyMap<number, number> = new Map()): void {
    const added = [...nodes.keys()].slice(this.#nodes.length);
    [this.#nodes, this.#unlisted] = [nodes, unlisted];
    for (const node of added) {
      const own = nodes[node] as SceneNode;
      const box = own.box && new Box3().setFromArray(own.box);
      if (box)
        this.#extents.set(node, {
          box,
          ball: box.getBoundingSphere(new Sphere()).applyMatrix4(matrixOf(own)),
        });
    }
    for (const [id, users] of Map.groupBy(added, (node) => nodes[node]?.mesh)) {
      if (id === undefined) continue;
      const wanted: Wanted = this.#wanted.get(id) ?? {
        id,
        users: [],
        state: 'waiting',
        size: 0,
        bytes: LEAST_BYTES,
        batches: [],
        drawn: 0,
      };
      this.#wanted.set(id, wanted);
      wanted.users = wanted.users.concat(users);
      if (wanted.file) this.#draw(wanted, wanted.file, users);
    }
    // Sizes on screen need a camera that has been fitted to the boxes.
    this.#drawBoxes();
    this.#stage.follow();
    this.#rank();
  }

  stop(): void {
    this.#stop.abort();
  }

  /** An IFC object has no box, so its storeys come in the order of the tree. */
  #rank(): void {
    const sizeOf = this.#stage.sizesOnScreen();
    for (const wanted of this.#wanted.values())
      wanted.size = wanted.users.reduce((most, node) => {
        const ball = this.#extents.get(node)?.ball;
        return Math.max(most, ball ? sizeOf(ball) : Number.MAX_VALUE);
      }, 0);
    this.#ranked = [...this.#wanted.values()].sort((a, b) => b.size - a.size);
    this.#advance();
  }

  /** Drops the meshes that do not fit, and asks for the largest of those that do. */
  #advance(): void {
    if (this.#stop.signal.aborted) return;
    const [missing, progress] = [
      [] as Wanted[],
      { awaited: 0, drawn: 0, boxed: 0, failures: [...this.#failures] },
    ];
    let [bytes, hasDropped] = [0, false];
    for (const wanted of this.#ranked.filter(({ state }) => state !== 'failed')) {
      const fits = bytes === 0 || bytes + wanted.bytes <= this.#budget;
      if (fits) bytes += wanted.bytes;
      else progress.boxed += wanted.users.length;
      if (!fits && wanted.state === 'shown') {
        this.#stage.remove(wanted.batches);
        Object.assign(wanted, { state: 'waiting', file: undefined, batches: [], drawn: 0 });
        hasDropped = true;
      }
      if (fits && wanted.state === 'waiting') missing.push(wanted);
      if (fits && wanted.state !== 'shown') progress.awaited++;
      progress.drawn += wanted.drawn;
    }
    if (hasDropped) this.#drawBoxes();
    this.#onProgress(progress);
    while (this.#requests < REQUESTS_AT_ONCE && missing.length > 0)
      void this.#fetch(missing.splice(0, this.#batchSize));
  }

  async #fetch(batch: Wanted[]): Promise<void> {
    this.#requests++;
    for (const wanted of batch) wanted.state = 'loading';
    const ids = batch.map(({ id }) => id);
    const loaded = await this.#load(ids, this.#stop.signal).catch(({ message }: Error) =>
      ids.map((id): LoadedMesh => ({ id, failure: message })),
    );
    if (this.#stop.signal.aborted) return;
    this.#requests--;
    if (loaded.length === batch.length) this.#batchSize = Math.min(2 * this.#batchSize, LARGEST_BATCH);
    for (const wanted of batch) wanted.state = 'waiting';
    for (const mesh of loaded) this.#take(this.#wanted.get(mesh.id) as Wanted, mesh);
    this.#drawBoxes();
    this.#advance();
  }

  #take(wanted: Wanted, mesh: LoadedMesh): void {
    const { title, type } = this.#nodes[wanted.users[0] as number] as SceneNode;
    // An IFC mesh has many objects, which its messages name themselves.
    const fail = (message: string): unknown =>
      this.#failures.add(type === 'PRODUCT' ? `${title}: ${message}` : message);
    if ('failure' in mesh) {
      wanted.state = 'failed';
      fail(mesh.failure);
      return;
    }
    Object.assign(wanted, {
      state: 'shown',
      file: mesh.file,
      bytes: Math.max(bytesOf(mesh.file), LEAST_BYTES),
    });
    for (const { message } of mesh.file.userData.omissions ?? []) fail(message);
    this.#draw(wanted, mesh.file, wanted.users);
  }

  #draw(wanted: Wanted, file: Object3D, users: number[]): void {
    const batches = batchesOf(file, this.#nodes, users);
    this.#stage.add(batches);
    wanted.batches = wanted.batches.concat(batches);
    wanted.drawn += new Set(batches.flatMap(({ placements }) => placements.map(({ node }) => node))).size;
  }

  #drawBoxes(): void {
    const isPending = (node: number): boolean => {
      const state = this.#wanted.get(this.#nodes[node]?.mesh ?? '')?.state;
      return this.#unlisted.has(node) || state === 'waiting' || state === 'loading';
    };
    const pending = [...this.#extents].filter(([node]) => isPending(node));
    if (pending.length > MOST_BOXES)
      pending.sort(([, a], [, b]) => b.ball.radius - a.ball.radius).length = MOST_BOXES;
    this.#stage.remove(this.#boxes);
    this.#boxes =
      pending.length > 0
        ? [
            boxBatch(
              this.#nodes,
              pending.map(([node, { box }]) => [node, box]),
            ),
          ]
        : [];
    this.#stage.add(this.#boxes);
  }
}
