import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { survey } from '../../resolve/survey.ts';
import { relativeAddress, withoutFragment } from '../../sources/address.ts';
import { outermost } from '../../sources/archive-source.ts';
import { type AssemblyFile, fileAt, filesNamedBy, type Placement } from './assembly-file.ts';
import { type Component, findComponent } from './component.ts';
import { entryFor, filesOf, hasChanged, isPinned, numberedFiles, pin } from './pins.ts';

/** Ties the placements of one assembly to their models. It changes the assembly that it is given. */
export class ModelLinks {
  readonly #resolver: Resolver;
  readonly #assembly: AssemblyFile;
  readonly #relativeWithin: string;

  constructor(resolver: Resolver, assembly: AssemblyFile, relativeWithin = '') {
    this.#resolver = resolver;
    this.#assembly = assembly;
    this.#relativeWithin = relativeWithin;
  }

  /** Finds the product at an address, if the assembly may contain it. */
  async find(address: string): Promise<Component> {
    const { uri } = this.#assembly;
    if (address.startsWith('file:') && !uri.startsWith('file:'))
      throw new Failure(
        'refused',
        `${uri} is not a local file, so it cannot link to one. Use an http address.`,
      );
    if (await this.#leadsBack(address))
      throw new Failure(
        'loop',
        `${address} is the assembly ${uri} or uses it, and an assembly cannot contain itself. Place it in another assembly.`,
      );
    return findComponent(this.#resolver, address);
  }

  /** A component's addresses as the assembly writes them. */
  spelled({
    model,
    links: { definition, representation, origin },
  }: Component): Pick<Placement, 'model' | 'links'> {
    return {
      model: this.#spell(model),
      links: {
        definition: this.#spell(definition),
        representation: this.#spell(representation),
        origin: origin && this.#spell(origin),
      },
    };
  }

  /**
   * Pins what a placement needs, and accepts its files as they are now. Other placements of those files are found
   * again, since a new digest must never bless an old instance number. Gives a warning for each accepted change.
   */
  async settle(placement: Placement, component: Component, pinsAll: boolean): Promise<Diagnostic[]> {
    const [resolver, assembly] = [this.#resolver, this.#assembly];
    const warnings: Diagnostic[] = [];
    const waiting = new Map([[placement, { component, pinsAll }]]);
    // A map's iterator also reaches what is added on the way.
    for (const [each, found] of waiting) {
      const numbered = numberedFiles(assembly, each);
      for (const file of new Set(found.component.files.map(({ uri }) => outermost(uri)))) {
        const [wasPinned, isChanged] = [isPinned(assembly, file), await hasChanged(resolver, assembly, file)];
        if (!isChanged && (wasPinned || !(found.pinsAll || numbered.includes(file)))) continue;
        const users = assembly.placements.filter((other) => filesNamedBy(assembly, other).includes(file));
        for (const other of users) {
          if (waiting.has(other) || !(isChanged || numberedFiles(assembly, other).includes(file))) continue;
          const model = fileAt(assembly, other.model);
          const again = model === component.model ? component : await this.find(model);
          waiting.set(other, { component: again, pinsAll: isPinned(assembly, model) });
          Object.assign(other, this.spelled(again));
        }
        await pin(resolver, assembly, file, this.#spell(file));
        if (isChanged) warnings.push(acceptance(file, users));
      }
      this.#include(each, found.component);
    }
    return warnings;
  }

  /** Removes the pins on a component's files, but for those that a number or another pinned model needs. */
  async unpin({ model, files }: Component): Promise<void> {
    const assembly = this.#assembly;
    const others = assembly.placements.filter((each) => {
      const file = fileAt(assembly, each.model);
      return file !== model && isPinned(assembly, file);
    });
    const needed = (await filesOf(this.#resolver, assembly, others)).files;
    for (const each of assembly.placements)
      for (const file of numberedFiles(assembly, each)) needed.add(file);
    const loose = files.map(({ uri }) => outermost(uri)).filter((file) => !needed.has(file));
    assembly.entries = assembly.entries.filter(({ uri }) => !loose.includes(fileAt(assembly, uri)));
  }

  /** An interface file that no link passes through must still be in the population, so that its pins count. */
  #include({ model: uri }: Placement, { model, links }: Component): void {
    const isLinked = Object.values(links).some((link) => link && withoutFragment(link) === model);
    if (!isLinked && !entryFor(this.#assembly, model))
      this.#assembly.entries.push({ uri, stamp: null, digest: null });
  }

  /** A file may have several addresses, as through a symbolic link, so the assembly is also known by its bytes. */
  async #leadsBack(address: string): Promise<boolean> {
    const [resolver, { uri, text }] = [this.#resolver, this.#assembly];
    if (withoutFragment(address) === uri) return true;
    if (text === undefined) return false;
    const [own, digest] = [await resolver.open(uri), await resolver.digest(uri, 'sha256')];
    for (const { fragment } of await survey(resolver, address))
      if (
        fragment.text.size === own.text.size &&
        digest.equals(await resolver.digest(fragment.uri, 'sha256'))
      )
        return true;
    return false;
  }

  #spell(target: string): string {
    return target.startsWith(this.#relativeWithin) ? relativeAddress(target, this.#assembly.uri) : target;
  }
}

function acceptance(file: string, users: Placement[]): Diagnostic {
  const names = users.map(({ name }) => name).join(', ');
  const message = `It has changed since it was pinned. The assembly takes it as it is now${names && `, for ${names}`}. Check that it still fits.`;
  return wholeFileWarning(file, 'new-revision', message);
}
