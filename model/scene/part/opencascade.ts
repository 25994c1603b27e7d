/** Loads OpenCASCADE, which is large, when it is first needed, and keeps it for the next file. */
import type { OpenCascadeInstance, TopAbs_ShapeEnum, TopoDS_Shape } from 'replicad-opencascadejs';
import { messageOf, Outage } from '../../failure.ts';

/** WebAssembly's memory never shrinks, so an instance that has grown past this is let go. */
const MOST_KEPT_BYTES = 2 ** 29;

interface Owned {
  delete(): void;
}

let loaded: Promise<OpenCascadeInstance> | undefined;

/** Objects of OpenCASCADE are not collected as garbage. A scope frees those that were made in it. */
export class Scope {
  readonly library: OpenCascadeInstance;
  readonly #owned: Owned[] = [];

  constructor(library: OpenCascadeInstance) {
    this.library = library;
  }

  own<Thing extends Owned>(thing: Thing): Thing {
    this.#owned.push(thing);
    return thing;
  }

  /** Runs `work` in a scope of its own. After a crash nothing is freed, because the memory may be in any state. */
  within<Result>(work: (scope: Scope) => Result): Result {
    const inner = new Scope(this.library);
    const result = work(inner);
    for (const thing of inner.#owned.reverse()) thing.delete();
    return result;
  }

  /** The faces, say, of a shape, without those that lie in a shape of the kind `outside`. */
  partsOf(
    shape: TopoDS_Shape,
    kind: TopAbs_ShapeEnum,
    outside: TopAbs_ShapeEnum = 'TopAbs_SHAPE',
  ): TopoDS_Shape[] {
    const explorer = this.own(new this.library.TopExp_Explorer(shape, kind, outside));
    const parts: TopoDS_Shape[] = [];
    for (; explorer.More(); explorer.Next()) parts.push(this.own(explorer.Current()));
    return parts;
  }
}

export async function openCascade(): Promise<Scope> {
  loaded ??= import('replicad-opencascadejs').then(({ default: start }) => {
    const quiet = (): void => {};
    return start({ print: quiet, printErr: quiet });
  });
  const library = await loaded.catch((error: unknown) => {
    discardOpenCascade();
    throw new Outage(
      'no-mesher',
      `OpenCASCADE, which makes the triangles, did not load (${messageOf(error)}). Install Anchorage again.`,
      error,
    );
  });
  if (library.wasmMemory.buffer.byteLength <= MOST_KEPT_BYTES) return new Scope(library);
  discardOpenCascade();
  return openCascade();
}

export function discardOpenCascade(): void {
  loaded = undefined;
}

export function isOpenCascadeLoaded(): boolean {
  return loaded !== undefined;
}
