/** The fields of a feature control frame: its kind, its zone and its datums. */
import { useState } from 'react';
import type { AnswerOf } from '../api/client.ts';
import { Checkbox, Choice, Field } from '../components/field.tsx';

export type Datum = AnswerOf<'GET /tolerances'>['datums'][number];

/** By family, the kinds as the stock linker names them. It is the judge of what suits a face. */
const FAMILIES = {
  Form: ['flatness', 'straightness', 'roundness', 'cylindricity'],
  Orientation: ['parallelism', 'perpendicularity', 'angularity'],
  Location: ['position', 'coaxiality'],
  Profile: ['line profile', 'surface profile'],
  Runout: ['circular runout', 'total runout'],
};
const FOR_AXES = ['straightness', ...FAMILIES.Orientation, ...FAMILIES.Location];
const DATUMS_OPTIONAL = ['position', ...FAMILIES.Profile];
export const RANKS = ['Primary', 'Secondary', 'Tertiary'];
/** Drawings leave out I, O and Q, which look like digits. */
const LETTERS = [...'ABCDEFGHJKLMNPRSTUVWXYZ'];

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

export function KindChoice({ kind, choose }: { kind: string; choose: (kind: string) => void }) {
  return (
    <Choice label="Kind" value={kind} onChange={({ target }) => choose(target.value)}>
      {Object.entries(FAMILIES).map(([family, kinds]) => (
        <optgroup key={family} label={family}>
          {kinds.map((each) => (
            <option key={each} value={each}>
              {capitalised(each)}
            </option>
          ))}
        </optgroup>
      ))}
      <option value="datum">Mark it as a datum</option>
    </Choice>
  );
}

export function freeLetters(datums: Datum[]): string[] {
  return LETTERS.filter((letter) => datums.every((datum) => datum.letter !== letter));
}

export function lacksDatum(kind: string, datums: Datum[]): boolean {
  return datums.length === 0 && !['datum', ...FAMILIES.Form, ...DATUMS_OPTIONAL].includes(kind);
}

export function FrameFields({ kind, datums }: { kind: string; datums: Datum[] }) {
  if (lacksDatum(kind, datums))
    return (
      <p className="remark">
        {capitalised(kind)} needs a datum, and there is none yet. Click the face that it is measured from, and
        choose “Mark it as a datum”.
      </p>
    );
  return (
    <>
      <Field
        label={`${capitalised(kind)} in mm`}
        name="value"
        type="number"
        step="any"
        min={0}
        placeholder="0.05"
      />
      {FOR_AXES.includes(kind) && (
        <>
          <Checkbox name="diameter" label="The zone is a diameter (⌀)" />
          <Choice label="Material requirement" name="material">
            <option value="">None</option>
            <option value="maximum">Maximum (MMC)</option>
            <option value="least">Least (LMC)</option>
          </Choice>
        </>
      )}
      {!FAMILIES.Form.includes(kind) && (
        <DatumChoices datums={datums} isNeeded={!DATUMS_OPTIONAL.includes(kind)} />
      )}
    </>
  );
}

/** The next rank is offered once the one before it is chosen. */
function DatumChoices({ datums, isNeeded }: { datums: Datum[]; isNeeded: boolean }) {
  const [chosen, setChosen] = useState<string[]>([]);
  return RANKS.slice(0, Math.min(chosen.length + 1, datums.length)).map((rank, at) => (
    <Choice
      key={rank}
      label={`${rank} datum`}
      name={rank}
      required={isNeeded && at === 0}
      value={chosen[at] ?? ''}
      onChange={({ target }) => setChosen([...chosen.slice(0, at), target.value].filter(Boolean))}
    >
      <option value="">{isNeeded && at === 0 ? 'Choose one' : 'None'}</option>
      {datums
        .filter(({ uri }) => !chosen.slice(0, at).includes(uri))
        .map(({ uri, letter, product }) => (
          <option key={uri} value={uri}>
            {letter}, on {product}
          </option>
        ))}
    </Choice>
  ));
}
